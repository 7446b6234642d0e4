//! `express-schema lsp`, over the protocol.

mod calls;
mod completion;
mod diagnostics;
mod editor;
mod fixes;
mod half_typed;
mod hover;
mod navigation;
mod protocol;

const BASE: &str = "SCHEMA base;
TYPE label = STRING; END_TYPE;
TYPE finish = ENUMERATION OF (matt, gloss); END_TYPE;
TYPE anything = SELECT (part, tool); END_TYPE;
(* Something that is made. *)
ENTITY part;
  name : label;
  mass : OPTIONAL NUMBER;
END_ENTITY;
ENTITY tool;
  name : label;
  reach : REAL;
END_ENTITY;
FUNCTION twice(amount : NUMBER) : NUMBER;
  RETURN (2 * amount);
END_FUNCTION;
END_SCHEMA;
";

const SHOP: &str = "SCHEMA shop;
USE FROM base (part, finish, anything, tool AS gadget);
REFERENCE FROM base (twice);
ENTITY hex_bolt SUBTYPE OF (part);
  SELF\\part.mass : REAL;
  coat : finish;
  driver : gadget;
  fits : SET OF anything;
WHERE
  heavy : twice(mass) > 1;
  named : SELF.name <> driver.name;
  shiny : (coat = finish.gloss) OR (coat = matt);
  near : SIZEOF(QUERY(other <* fits | other.reach > 1)) = 0;
END_ENTITY;
END_SCHEMA;
";
