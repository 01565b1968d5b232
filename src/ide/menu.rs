//! Arranges the actions at a cursor: as a short menu with pickers, or as one list with the most useful first.

use super::action::{Action, ActionKind};
use foldhash::{HashMap, HashSet};
use serde::{Deserialize, Serialize};

/// What editors show without scrolling.
pub const MAX_ENTRIES: usize = 12;

/// How many fixes keep their place in a menu that is too long.
const LEADING_FIXES: usize = 4;

/// Actions that differ only in what is chosen, and so share a picker.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Group {
    OtherFixes,
    Ignore,
    SetProperty,
    Attach,
    SetType,
    SetColour,
    Move,
    ChangeEntity,
    OwnCopy,
    Replace,
    /// It has one action at a time, and so no picker.
    Layout,
}

impl Group {
    pub fn title(self) -> &'static str {
        match self {
            Group::OtherFixes => "Other fixes…",
            Group::Ignore => "Ignore…",
            Group::SetType => "Set type…",
            Group::SetColour => "Set colour…",
            Group::SetProperty => "Set property…",
            Group::Attach => "Attach…",
            Group::Move => "Move to storey…",
            Group::ChangeEntity => "Change the entity…",
            Group::OwnCopy => "Give its own copy…",
            Group::Replace => "Replace with…",
            Group::Layout => "Layout…",
        }
    }

    /// Whether its actions answer findings.
    pub fn is_of_fixes(self) -> bool {
        matches!(self, Group::OtherFixes | Group::Ignore)
    }

    /// How many of its actions stand near the top of a flat list.
    fn leading_choices(self) -> usize {
        match self {
            Group::OtherFixes => 0,
            Group::Ignore | Group::SetType | Group::SetColour => 1,
            _ => 2,
        }
    }

    /// A title without the words that the picker's own title has said.
    pub fn label(self, title: &str) -> &str {
        let said = match self {
            Group::SetProperty => "Set property ",
            Group::Attach => "Attach ",
            Group::Move => "Move to storey ",
            Group::ChangeEntity => "Change the entity to ",
            Group::Ignore => "Ignore ",
            Group::SetType => "Set type ",
            Group::SetColour => "Set colour ",
            Group::Replace => "Replace with ",
            Group::OtherFixes | Group::OwnCopy | Group::Layout => "",
        };
        title.strip_prefix(said).unwrap_or(title)
    }
}

pub enum Entry<'a> {
    Action(Box<Action<'a>>),
    Picker(Group),
}

pub struct Menu<'a> {
    pub entries: Vec<Entry<'a>>,
    /// What found no room. If there is any, the menu has left room for one entry that leads to it.
    pub rest: Vec<Action<'a>>,
}

/// In the order in which they are shown.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Section {
    Fixes,
    OtherFixes,
    Ignores,
    Additions,
    Properties,
    Attachments,
    Types,
    Colours,
    Moves,
    /// Removing, renumbering and migrating.
    Others,
    Entities,
    Copies,
    Replacements,
    Layout,
}

fn section(action: &Action) -> Section {
    match (action.kind, action.group) {
        (_, Some(Group::OtherFixes)) => Section::OtherFixes,
        (ActionKind::Fix { .. }, _) => Section::Fixes,
        (ActionKind::Ignore, _) => Section::Ignores,
        (_, Some(Group::SetProperty)) => Section::Properties,
        (_, Some(Group::Attach)) => Section::Attachments,
        (_, Some(Group::SetType)) => Section::Types,
        (_, Some(Group::SetColour)) => Section::Colours,
        (_, Some(Group::Move)) => Section::Moves,
        (_, Some(Group::ChangeEntity)) => Section::Entities,
        (_, Some(Group::OwnCopy)) => Section::Copies,
        (_, Some(Group::Replace)) => Section::Replacements,
        (_, Some(Group::Layout)) => Section::Layout,
        _ if action.title.starts_with("Add") || action.title.starts_with("Duplicate") => Section::Additions,
        _ => Section::Others,
    }
}

/// Nobody could choose between two actions of one title, so the first stays. A title then names its action.
pub fn without_repeats(mut actions: Vec<Action>) -> Vec<Action> {
    let mut seen = HashSet::default();
    actions.retain(|action| seen.insert(action.title.clone()));
    actions
}

/// Each action after its section and its position in that, in the order in which they are shown.
fn numbered(actions: Vec<Action>) -> Vec<(Section, usize, Action)> {
    let mut counts: HashMap<Section, usize> = HashMap::default();
    let mut numbered = Vec::new();
    for action in without_repeats(actions) {
        let count = counts.entry(section(&action)).or_default();
        numbered.push((section(&action), *count, action));
        *count += 1;
    }
    numbered.sort_by_key(|&(section, ..)| section);
    numbered
}

/// For clients without pickers. The long tails of the groups come last, so that every kind of action is in view.
pub fn flat(actions: Vec<Action>) -> Vec<Action> {
    let mut actions = numbered(actions);
    actions.sort_by_key(|(_, position, action)| action.group.is_some_and(|group| *position >= group.leading_choices()));
    actions.into_iter().map(|(.., action)| action).collect()
}

/// The entries with the highest values give way when the menu is too long.
fn dispensability(section: Section, position: usize) -> u8 {
    match section {
        Section::Fixes if position < LEADING_FIXES => 0,
        Section::Properties | Section::Attachments | Section::Moves | Section::Others => 1,
        Section::OtherFixes | Section::Ignores => 2,
        Section::Additions | Section::Types | Section::Colours => 3,
        Section::Fixes | Section::Entities | Section::Copies => 4,
        Section::Replacements | Section::Layout => 5,
    }
}

/// At most `room` entries, counting the one that leads to the rest.
pub fn with_pickers(actions: Vec<Action>, room: usize) -> Menu {
    let actions = numbered(actions);
    let copies = actions.iter().filter(|&&(section, ..)| section == Section::Copies).count();
    let picker_of = |action: &Action| {
        action.group.filter(|&group| group != Group::Layout && (group != Group::OwnCopy || copies > 1))
    };

    // A picker is the entry of its group's first action.
    let heads = actions.iter().filter(|(_, position, action)| picker_of(action).is_none() || *position == 0);
    let mut shown = Vec::from_iter(heads.map(|&(section, position, _)| (section, position)));
    if shown.len() > room {
        shown.sort_by_key(|&(section, position)| dispensability(section, position));
        shown.truncate(room.saturating_sub(1));
    }

    let mut menu = Menu { entries: Vec::new(), rest: Vec::new() };
    for (section, position, action) in actions {
        match picker_of(&action) {
            None if shown.contains(&(section, position)) => menu.entries.push(Entry::Action(Box::new(action))),
            Some(group) if shown.contains(&(section, position)) => menu.entries.push(Entry::Picker(group)),
            Some(_) if shown.contains(&(section, 0)) => {}
            _ => menu.rest.push(action),
        }
    }
    menu
}

#[cfg(test)]
mod tests {
    use super::*;

    fn crowd(fixes: usize) -> Vec<Action<'static>> {
        let action = |title: String| Action::authoring(title, |_| {});
        let several = |stem: &'static str, count| (1..=count).map(move |number| action(format!("{stem} {number}")));
        let mut actions = Vec::from_iter(several("Attach", 9).map(|it| it.in_group(Group::Attach)));
        actions.extend(several("Give", 3).map(|it| it.in_group(Group::OwnCopy)));
        actions.extend(several("Move", 3).map(|it| it.in_group(Group::Move)));
        actions.extend(["Remove", "Remove", "Add"].map(|title| action(title.to_owned())));
        for mut fix in several("Fix", fixes) {
            fix.kind = ActionKind::Fix { is_safe: false };
            actions.push(fix);
        }
        actions
    }

    fn titles(actions: &[Action]) -> String {
        Vec::from_iter(actions.iter().map(|action| action.title.as_str())).join(", ")
    }

    fn entries(menu: &Menu) -> String {
        let title = |entry: &Entry| match entry {
            Entry::Action(action) => action.title.clone(),
            Entry::Picker(group) => group.title().to_owned(),
        };
        Vec::from_iter(menu.entries.iter().map(title)).join(", ")
    }

    #[test]
    fn a_flat_list_has_every_kind_near_its_top_and_no_title_twice() {
        let list = flat(crowd(1));
        assert_eq!(
            titles(&list[..10]),
            "Fix 1, Add, Attach 1, Attach 2, Move 1, Move 2, Remove, Give 1, Give 2, Attach 3"
        );
        assert_eq!(list.len(), 18);
    }

    #[test]
    fn groups_become_pickers_and_what_finds_no_room_is_kept() {
        let menu = with_pickers(crowd(1), 6);
        assert_eq!(entries(&menu), "Fix 1, Add, Attach…, Move to storey…, Remove, Give its own copy…");
        assert!(menu.rest.is_empty());

        let menu = with_pickers(crowd(6), 8);
        assert_eq!(entries(&menu), "Fix 1, Fix 2, Fix 3, Fix 4, Attach…, Move to storey…, Remove");
        assert_eq!(titles(&menu.rest), "Fix 5, Fix 6, Add, Give 1, Give 2, Give 3");
    }
}
