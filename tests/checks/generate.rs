//! Grows well-typed source text from the grammar, and proposes smaller versions of it.

use crate::grammar::{self, Class, Table};

/// SplitMix64.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        ((mixed ^ mixed >> 31) % bound as u64) as usize
    }

    pub fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.below(choices.len())]
    }

    fn percent(&mut self, chance: usize) -> bool {
        self.below(100) < chance
    }
}

/// A form with its holes filled: `texts` has one more item than `children`, and surrounds them.
#[derive(Clone)]
pub struct Tree {
    sort: String,
    texts: Vec<String>,
    children: Vec<Tree>,
}

/// A form that a binder has made available.
#[derive(Clone)]
struct Local {
    form: String,
    sort: String,
}

/// Where a hole is.
#[derive(Clone)]
struct Context {
    locals: Vec<Local>,
    depth: usize,
    /// How many more binders may nest.
    binders: usize,
    /// Whether no derivative can come to surround this place, not even through a name.
    admits_l: bool,
}

/// Whether an expression of sort `narrow` may fill a hole of sort `wide`.
fn converts(narrow: &str, wide: &str) -> bool {
    narrow == wide
        || matches!((narrow, wide), ("nat" | "const", "real" | "dual") | ("real", "dual"))
}

/// Cuts a template into its texts and its holes, each with its sort and its new locals.
fn split(template: &str) -> (Vec<String>, Vec<(&str, Vec<Local>)>) {
    let (mut texts, mut holes, mut rest) = (Vec::new(), Vec::new(), template);
    while let Some((text, hole)) = rest.split_once('$') {
        let (sort, after) =
            hole.split_at(hole.find(|c: char| !c.is_ascii_lowercase()).unwrap_or(hole.len()));
        let list = after.strip_prefix('[').and_then(|list| list.split_once(']'));
        let (list, after) = list.unwrap_or(("", after));
        let locals = list.split("; ").filter_map(|local| local.rsplit_once(": "));
        let locals = locals.map(|(form, sort)| Local { form: form.into(), sort: sort.into() });
        texts.push(text.into());
        holes.push((sort, locals.collect()));
        rest = after;
    }
    texts.push(rest.into());
    (texts, holes)
}

pub struct Generator<'a> {
    pub random: &'a mut Random,
    pub class: Class,
}

impl Generator<'_> {
    /// Fills `template` with about `size` operations, and nests up to `binders` binders in it.
    pub fn program(&mut self, template: &str, size: usize, binders: usize) -> Tree {
        let context = Context { locals: Vec::new(), depth: 0, binders, admits_l: true };
        self.fill("program", template, size, context)
    }

    fn fill(&mut self, sort: &str, form: &str, size: usize, mut context: Context) -> Tree {
        let form = form.replace('%', sort).replace('@', &context.depth.to_string());
        context.depth += 1;
        context.admits_l &=
            !["let ", "L(", "D(", "Y(", ")("].iter().any(|mark| form.contains(mark));
        let (texts, holes) = split(&form);
        let grows = |sort| matches!(sort, "real" | "dual" | "function" | "bool" | "nat");
        // The body of a binder gets a larger share than its other operands.
        let shares = holes.iter().enumerate().filter(|(_, (sort, _))| grows(sort));
        let shares: Vec<_> = shares
            .flat_map(|(index, (_, locals))| vec![index; if locals.is_empty() { 1 } else { 3 }])
            .collect();
        let mut sizes = vec![0; holes.len()];
        for _ in 0..if shares.is_empty() { 0 } else { size } {
            sizes[self.random.pick(&shares)] += 1;
        }
        let child = |((sort, locals), size): ((&str, Vec<Local>), usize)| {
            let mut context = context.clone();
            context.locals.extend(locals);
            self.expression(sort, size, context)
        };
        let children = holes.into_iter().zip(sizes).map(child).collect();
        Tree { sort: sort.into(), texts, children }
    }

    fn expression(&mut self, sort: &str, size: usize, mut context: Context) -> Tree {
        let is_number = matches!(sort, "real" | "dual");
        let locals: Vec<_> = (context.locals.iter())
            .filter(|local| converts(&local.sort, sort))
            .filter(|local| match local.form.contains('$') {
                true => size > 0 || context.depth < 8,
                false => size == 0,
            })
            .collect();
        if !locals.is_empty() && self.random.percent(if size == 0 { 80 } else { 30 }) {
            // Inner variables are preferred, so that few bodies are constant.
            let index = self.random.below(locals.len()).max(self.random.below(locals.len()));
            let form = locals[index].form.clone();
            return self.fill(sort, &form, size.saturating_sub(1), context);
        }
        // The derivative of a kink is a jump.
        let differentiates = self.class != Class::Kinked;
        let form = if !is_number {
            let (leaves, branches) = grammar::forms_of(sort, self.class);
            if size == 0 || branches.is_empty() {
                let form = self.random.pick(leaves);
                return self.fill(sort, form, size, context);
            }
            self.random.pick(branches)
        } else if size == 0 {
            self.choose(&grammar::LEAVES, 15)
        } else if context.locals.is_empty() && context.binders > 0 && self.random.percent(40) {
            context.binders -= 1;
            self.choose(&grammar::BINDERS, 35)
        } else if differentiates && context.admits_l && self.random.percent(15) {
            self.random.pick(grammar::USES_OF_L)
        } else if differentiates && sort == "dual" && self.random.percent(6) {
            self.random.pick(grammar::USES_OF_D)
        } else if context.binders > 0 && self.random.percent(30) {
            context.binders -= 1;
            self.choose(&grammar::BINDERS, 35)
        } else {
            self.choose(&grammar::OPERATIONS, 25)
        };
        self.fill(sort, form, size.saturating_sub(1), context)
    }

    /// Goes down from the generator's class, and stops at each with this chance in 100.
    fn choose(&mut self, table: &Table, chance: usize) -> &'static str {
        let mut higher = table[1..=self.class as usize].iter().rev();
        let forms = higher.find(|forms| !forms.is_empty() && self.random.percent(chance));
        self.random.pick(forms.copied().unwrap_or(table[0]))
    }
}

/// Whether `source` needs no brackets as an operand.
fn is_primary(source: &str) -> bool {
    let mut depth = 0;
    source.chars().all(|c| {
        depth += i32::from(c == '(') - i32::from(c == ')');
        depth > 0 || c.is_alphanumeric() || "._#)".contains(c)
    })
}

impl Tree {
    pub fn source(&self) -> String {
        let mut source = self.texts[0].clone();
        for (child, after) in self.children.iter().zip(&self.texts[1..]) {
            let opens = source.trim_end().ends_with(['(', '[', ',', '=', '{', '|'])
                && !source.ends_with("== ")
                && !source.ends_with("|| ");
            let closes = after.trim_start().starts_with([')', ']', ',', ';', '}']);
            let inner = child.source();
            let is_bare = opens && closes || source.is_empty() && after.is_empty();
            source += &if is_bare || is_primary(&inner) { inner } else { format!("({inner})") };
            source += after;
        }
        source
    }

    fn descendants(&self) -> Vec<&Self> {
        self.children.iter().flat_map(|child| [vec![child], child.descendants()].concat()).collect()
    }

    /// The trees with one part replaced by a constant or by a part of itself, the boldest first.
    /// Some may use a name outside its scope.
    pub fn simplifications(&self) -> Vec<Self> {
        let constants: &[&str] = match self.sort.as_str() {
            _ if matches!(self.texts[0].as_str(), "0" | "1") => &[],
            "real" | "dual" | "const" | "nat" | "count" | "unit" => &["0", "1"],
            _ => &[],
        };
        let constant = |&text: &&str| Self {
            sort: self.sort.clone(),
            texts: vec![text.into()],
            children: vec![],
        };
        let mut simpler: Vec<_> = constants.iter().map(constant).collect();
        let parts = self.descendants().into_iter().filter(|part| converts(&part.sort, &self.sort));
        simpler.extend(parts.cloned());
        for (index, child) in self.children.iter().enumerate() {
            simpler.extend(child.simplifications().into_iter().map(|child| {
                let mut tree = self.clone();
                tree.children[index] = child;
                tree
            }));
        }
        simpler
    }
}
