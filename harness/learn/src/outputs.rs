//! The files in the folder of a model.

use anyhow::Result;
use satderby_formats::table::guard;
use satderby_portfolio::learned::MODEL_FILE;
use satderby_report::ChoicesChart;
use satderby_results::format_seconds;

use crate::validation::Choice;
use crate::{File, Validation};

impl Validation<'_> {
    /// An instance that has several names has its schedule under each.
    fn choices_table(&self) -> Result<Vec<u8>> {
        let (mut sheet, costs) = (csv::Writer::from_writer(Vec::new()), &self.scenario.costs);
        sheet.write_record(["instance", "fold", "engine", "seconds"])?;
        for (at, instance) in costs.instances.iter().enumerate() {
            let fold = self.folds.numbers[at].to_string();
            for name in &instance.names {
                for step in &self.trials[at].steps {
                    let (engine, seconds) =
                        (guard(costs.engines[step.engine]), step.seconds.to_string());
                    sheet.write_record([&*guard(name), &fold, &engine, &seconds])?;
                }
            }
        }
        Ok(sheet.into_inner()?)
    }

    fn costs_table(&self) -> Result<Vec<u8>> {
        let mut sheet = csv::Writer::from_writer(Vec::new());
        let header = "instance,family,fold,learned_s,fixed_s,best_engine_s,virtual_best_s";
        sheet.write_record(header.split(','))?;
        let choices = self.choices();
        for (at, row) in self.scenario.rows().iter().enumerate() {
            let texts = [&row.instance, &row.family].map(|text| guard(text).into_owned());
            let costs =
                choices.iter().map(|(_, choice)| format_seconds(choice(&self.trials[at]).par));
            let fold = self.folds.numbers[at].to_string();
            sheet.write_record(texts.into_iter().chain([fold]).chain(costs))?;
        }
        Ok(sheet.into_inner()?)
    }

    fn chart(&self) -> ChoicesChart {
        let solved = |(name, choice): (String, Choice)| {
            let costs = self.trials.iter().map(choice).filter(|cost| cost.is_solved);
            (name, Vec::from_iter(costs.map(|cost| cost.par)))
        };
        let [choices @ .., (_, virtual_best)] = self.choices().map(solved);
        ChoicesChart {
            metric: self.scenario.costs.metric,
            floor: self.scenario.costs.floor,
            choices: choices.into(),
            virtual_best,
            instances: self.trials.len(),
            footnotes: vec![format!("{}. {}", self.conditions(), self.charge())],
        }
    }

    /// All of them.
    pub fn files(&self) -> Result<Vec<File>> {
        let (mut model, (svg, png)) = (Vec::new(), self.chart().draw()?);
        self.fit.selector.write(&mut model)?;
        Ok(vec![
            (MODEL_FILE, model),
            ("choices.csv", self.choices_table()?),
            ("costs.csv", self.costs_table()?),
            ("summary.txt", self.summary().into_bytes()),
            ("gain.svg", svg.into_bytes()),
            ("gain.png", png),
        ])
    }
}
