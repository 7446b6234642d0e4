//! The other side of the diamond. It imports `Certification_mim` too, which the root lacks.

#![forbid(warnings, missing_docs, unreachable_pub, unused_qualifications)]

express_schema::express_schema!(
    inline = "SCHEMA audit;
    USE FROM plm;
    USE FROM Certification_mim;

    TYPE audited_item = SELECT BASED_ON approval_item WITH (audited); END_TYPE;

    ENTITY audited SUBTYPE OF (decision);
      auditor : STRING;
    WHERE
      has_auditor: auditor <> '';
    END_ENTITY;
    END_SCHEMA;",
    extern = [plm_core::plm],
);
