//! FIRST and FOLLOW sets, and the LL table that they give.

use serde_json::{Map, Value, json};

use super::{Inspector, conflict_count, form_name};
use crate::analysis::ll::{FullSets, Words, in_order};
use crate::automaton::ProductionId;
use crate::grammar::{Symbol, Syntax, TokenId};
use crate::source::{Diagnostic, Limit, columns};

/// What laying out one cell of a table costs, beside a step of an analysis.
const STEPS_PER_CELL: usize = 20;

impl Inspector<'_> {
    pub(super) fn sets(&mut self, k: usize) -> Result<(), Diagnostic> {
        refuse_zero(k)?;
        let syntax = self.syntax;
        let network = self.network()?;
        let sets = FullSets::new(&network, k, &mut self.limits.budget(Limit::Steps))?;
        if self.as_json {
            let list = |words: Words| -> Value {
                words
                    .iter()
                    .map(|word| json!(names(syntax, word)))
                    .collect()
            };
            let mut rules = Map::new();
            for rule in sets.rules() {
                let facts = json!({
                    "nullable": sets.is_nullable(rule),
                    "first": list(sets.first(rule)),
                    "follow": list(sets.follow(rule)),
                });
                rules.insert(syntax.name(Symbol::Rule(rule)).to_owned(), facts);
            }
            return self
                .out
                .print(&format!("{}\n", json!({ "k": k, "rules": rules })));
        }
        let list = |words: Words| -> Vec<String> {
            words.iter().map(|word| spell(syntax, word)).collect()
        };
        for rule in sets.rules() {
            let mut title = syntax.name(Symbol::Rule(rule)).to_owned();
            let mut first = list(sets.first(rule));
            if sets.is_nullable(rule) {
                title += " (nullable)";
                first.push("ε".to_owned());
            }
            let first = first.join(", ");
            let follow = list(sets.follow(rule)).join(", ");
            self.out.print(&format!(
                "{title}\n  FIRST_{k}   {first}\n  FOLLOW_{k}  {follow}\n"
            ))?;
        }
        Ok(())
    }

    pub(super) fn top_down_table(&mut self, k: usize) -> Result<(), Diagnostic> {
        refuse_zero(k)?;
        let syntax = self.syntax;
        let plain = self.plain()?;
        let steps = &mut self.limits.budget(Limit::Steps);
        let table = FullSets::new(&plain.network, k, steps)?.table(&plain, steps)?;
        let cells = table.iter().flat_map(|(_, row)| row.values());
        let conflicts = cells.filter(|cell| cell.len() > 1).count();
        let class = if k == 1 {
            "LL(1)".to_owned()
        } else {
            format!("SLL({k})")
        };
        let form = form_name(&plain);
        let rule_name = |rule| plain.name(syntax, Symbol::Rule(rule)).to_owned();

        if self.as_json {
            let mut rows = Map::new();
            for (rule, row) in &table {
                let cells = row
                    .iter()
                    .map(|(ahead, cell)| (spell(syntax, ahead), json!(numbers(cell))));
                rows.insert(rule_name(*rule), cells.collect());
            }
            let object = json!({
                "table": class,
                "k": k,
                "conflicts": conflicts,
                "form": form,
                "productions": self.productions_as_json(&plain),
                "rows": rows,
            });
            return self.out.print(&format!("{object}\n"));
        }

        let heads = in_order(
            table
                .iter()
                .flat_map(|(_, row)| row.keys().cloned())
                .collect(),
        );
        steps.spend(
            table
                .len()
                .saturating_mul(heads.len())
                .saturating_mul(STEPS_PER_CELL),
        )?;
        let mut head_line = vec![String::new()];
        head_line.extend(heads.iter().map(|head| spell(syntax, head)));
        let mut lines = vec![head_line];
        for (rule, row) in &table {
            let mut line = vec![rule_name(*rule)];
            for head in &heads {
                let productions = row.get(head).map(|cell| numbers(cell)).unwrap_or_default();
                let productions: Vec<String> = productions.iter().map(u32::to_string).collect();
                line.push(productions.join("/"));
            }
            lines.push(line);
        }
        self.out.print(&format!(
            "the {class} table of the {form} grammar\n\n{}\n{}\n{}\n",
            plain.text(syntax),
            columns(&lines),
            conflict_count(conflicts)
        ))
    }
}

fn names<'s>(syntax: &'s Syntax, word: &[TokenId]) -> Vec<&'s str> {
    word.iter()
        .map(|&token| syntax.name(Symbol::Token(token)))
        .collect()
}

fn spell(syntax: &Syntax, word: &[TokenId]) -> String {
    names(syntax, word).join(" ")
}

fn numbers(cell: &[ProductionId]) -> Vec<u32> {
    cell.iter().map(|production| production.0).collect()
}

fn refuse_zero(k: usize) -> Result<(), Diagnostic> {
    if k == 0 {
        return Err(Diagnostic::refusal(
            "`--k` is at least 1 for these sets and tables",
        ));
    }
    Ok(())
}
