//! The owner history of new records. IFC2X3 requires one, and another's would name a person and a day that are not
//! theirs.

use super::Writer;
use crate::model::{Instance, View};
use crate::schema::names::*;
use crate::syntax::strings;

const APPLICATION: &str = "ifcls";
const SECONDS_IN_A_DAY: i64 = 86_400;

/// What a model has of it from earlier edits.
#[derive(Clone, Copy, Default)]
pub struct Authorship {
    /// One of today.
    history: Option<u64>,
    user: Option<u64>,
    application: Option<u64>,
}

impl Authorship {
    pub fn of(view: &View, now: i64) -> Authorship {
        let is_ours = |it: &Instance| it.get(ApplicationIdentifier).text().as_deref() == Some(APPLICATION);
        let Some(application) = view.all(IfcApplication).find(is_ours) else { return Authorship::default() };
        let histories = application.users(IfcOwnerHistory, OwningApplication);
        let day_of = |it: &Instance| Some(it.get(CreationDate).integer()? / SECONDS_IN_A_DAY);
        Authorship {
            history: histories.iter().find(|it| day_of(it) == Some(now / SECONDS_IN_A_DAY)).map(|it| it.id()),
            user: histories.first().and_then(|it| it.get(OwningUser).instance()).map(Instance::id),
            application: Some(application.id()),
        }
    }

    /// Writes what the model lacks of a history for this moment. Who edits is not known.
    pub fn completed(self, writer: &mut Writer) -> (Authorship, u64) {
        if let Some(history) = self.history {
            return (self, history);
        }
        let user = self.user.unwrap_or_else(|| {
            let person = format!("#{}", writer.record(IfcPerson, &[(FamilyName, "'Unknown'")]));
            let organization = format!("#{}", writer.record(IfcOrganization, &[(Name, "'Unknown'")]));
            writer.record(IfcPersonAndOrganization, &[(ThePerson, &person), (TheOrganization, &organization)])
        });
        let application = self.application.unwrap_or_else(|| {
            let (name, version) = (strings::quote(APPLICATION), strings::quote(env!("CARGO_PKG_VERSION")));
            let developer = format!("#{}", writer.record(IfcOrganization, &[(Name, &name)]));
            let names = [(ApplicationFullName, &*name), (ApplicationIdentifier, &name)];
            writer
                .record(IfcApplication, &[(ApplicationDeveloper, &developer), (Version, &version), names[0], names[1]])
        });
        let now = writer.supply.now().timestamp().as_second().to_string();
        let values = [
            (OwningUser, &*format!("#{user}")),
            (OwningApplication, &format!("#{application}")),
            (ChangeAction, ".ADDED."),
            (LastModifiedDate, &now),
            (CreationDate, &now),
        ];
        let history = writer.record(IfcOwnerHistory, &values);
        (Authorship { history: Some(history), user: Some(user), application: Some(application) }, history)
    }
}
