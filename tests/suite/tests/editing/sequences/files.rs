//! Files to edit, each laid out in a way of its own.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::site::SCHEMA;
use crate::{FAULTY, OTHER_EDITION};

#[derive(Debug, Clone, Copy)]
pub enum Kind {
    Sound,
    Faulty,
    OtherEdition,
}

const SOUND: &str = "#21=POINT(1.50);#22=POINT(15.E-1);#23=POINT(-0.);#24=WALL('n',#21);\
    #25=WALL('n',#21);#26=DOOR('caf\\X\\E9',#22);#27=COAT(.RAW.,(#24,#26));#28=ROUTE((#26,#24,#26,#25));\
    #29=MESH(((#21,#22),(#22,#23,#21)));#30=RACK((#21,$),(#23),(#22,#22));#31=NOTE(RING((#21,#22,#23)));\
    #32=(DOOR()ELEMENT('both',#23)WALL());#33=NODE(#34,(#33));#34=NODE($,());#35=TAG(#25);\
    #36=TALLY((+1,02),((1),(2,3)),(CNT(1),#24));#37=PRICED('p',$,3);#38=CHAIN((#27,#35));\
    #39=HOSTS((#24),(#25,#37));#40=BADGE('b',#26);";

/// Beyond [`FAULTY`]: text that reads otherwise once it has other neighbours or other values.
const FRAGILE: &str = "#41=WALL('a);#42=WALL(b');#43=WALL('c,#21);#44=ELEMENT('cut',#21;#45=DOOR('d' 'e',#22);\
    #46=TALLY((0,$,2),((1,x),(3)),(CNT(5),NEW_TYPE(0)));#47=COAT(.RAW.,(#24,#5,'x'));#48='open;\
    #49=(ZED(#21)DOOR()ELEMENT('z')ABC(2));#50=POINT(1,5);#51=PRICED(a',#21,'b);#52=WALL(,#21)junk;";

pub struct Sample {
    pub text: String,
    /// The text of each record that has not been touched.
    pub records: BTreeMap<u64, String>,
    comments: Vec<String>,
}

impl Sample {
    pub fn new(kind: Kind, random: &mut Rng) -> Self {
        let own = match kind {
            Kind::Sound => String::new(),
            Kind::Faulty => format!("{FAULTY}{FRAGILE}"),
            Kind::OtherEdition => OTHER_EDITION.to_owned(),
        };

        // One set is long enough to be indexed.
        let walls = (100..140).map(|id| format!("#{id}=WALL('w{}',#{});", id % 30, 21 + id % 3));
        let members: Vec<String> = (100..140).map(|id| format!("#{id}")).collect();
        let data = format!(
            "{own}{SOUND}{}#99=COAT(.RAW.,({}));",
            String::from_iter(walls),
            members.join(",")
        );

        let mut records: Vec<String> = data.split_inclusive(';').map(str::to_owned).collect();
        random.shuffle(&mut records);
        if matches!(kind, Kind::Faulty) && random.bool() {
            records.push("#53=WALL('e',/* #21);".to_owned());
        }

        let line_end = ["\n", "\r\n"][random.usize(..2)];
        let mut sample =
            Self { text: String::new(), records: BTreeMap::new(), comments: Vec::new() };
        let lines: Vec<String> =
            records.iter().map(|it| sample.lay_out(it, line_end, random)).collect();

        let frame = match kind {
            Kind::OtherEdition => crate::other_edition("@"),
            _ => suite::exchange_file(SCHEMA, "@"),
        };
        sample.text = frame.replace('\n', line_end).replace('@', &lines.join(line_end));

        // A record may have been swallowed by the one before, and is then part of that.
        let read = express_schema::part21::read(SCHEMA, &sample.text).unwrap().model;
        sample.records.retain(|&id, _| read.by_id(id).is_some());
        if read.len() < records.len() {
            return Self::new(kind, random);
        }
        sample
    }

    fn lay_out(&mut self, record: &str, line_end: &str, random: &mut Rng) -> String {
        let id: u64 = record[1..record.find('=').unwrap()].parse().unwrap();
        let comma =
            [",", ", ", &format!(",{line_end}  "), ",/* c */"][random.usize(..4)].to_owned();
        let is_broken = (41..60).contains(&id) || [9, 12, 13, 15].contains(&id);

        let mut text = record.replacen('=', [" = ", "="][random.usize(..2)], 1);
        if !is_broken {
            text = text.replace(',', &comma);
        }
        self.records.insert(id, text.clone());

        if random.u8(..8) == 0 && id != 53 {
            self.comments.push(format!("/* about {id} */"));
            text = format!("/* about {id} */ {text}");
        }
        text
    }

    pub fn assert_is_kept_in(&self, saved: &str, context: &str) {
        // An open comment that something after it would close is the one thing that must be escaped.
        let is_escaped = |id: u64| id == 53 && saved.contains("<unread:");
        for (&id, record) in &self.records {
            assert!(saved.contains(record) || is_escaped(id), "{record} is gone, {context}");
        }
        for comment in &self.comments {
            assert!(saved.contains(comment), "{comment} is gone, {context}");
        }

        let has_bare_line_feed = |text: &str| text.replace("\r\n", "").contains('\n');
        assert_eq!(has_bare_line_feed(saved), has_bare_line_feed(&self.text), "{context}");
    }
}
