//! A solver's command, split into words as a shell would, though no shell runs it.

const INPUT: &str = "{input}";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct CommandLine {
    /// The program and its arguments, with placeholders.
    pub(super) words: Vec<String>,
    /// Whether it had `< {input}`.
    pub(super) reads_standard_input: bool,
    /// Where it runs, if it began with `cd FOLDER &&`.
    pub(super) folder: Option<String>,
}

/// `text` with an `x` for each character that is quoted or escaped.
fn unquoted(text: &str) -> String {
    let (mut quote, mut is_escaped) = (None, false);
    let mask = |character: char| {
        match (character, quote) {
            _ if std::mem::take(&mut is_escaped) => {}
            ('\\', None | Some('"')) => is_escaped = true,
            ('\'' | '"', None) => quote = Some(character),
            (_, None) => return character,
            _ => quote = quote.filter(|&quote| quote != character),
        }
        'x'
    };
    text.chars().map(mask).collect()
}

/// The sign in `word` that only a shell would act on. Inside an argument such signs are its own.
fn operator(word: &str) -> Option<char> {
    let signs = ['<', '>', '|', '&', ';'];
    let starts = word.trim_start_matches(['1', '2']).chars().next();
    let follows_placeholder = word.split('}').skip(1).filter_map(|rest| rest.chars().next());
    let precedes_placeholder = word.strip_suffix(INPUT).and_then(|rest| rest.chars().last());
    let ends = word.chars().last().filter(|last| [';', '|'].contains(last));
    starts
        .into_iter()
        .chain(follows_placeholder)
        .chain(precedes_placeholder)
        .chain(ends)
        .find(|sign| signs.contains(sign))
}

impl CommandLine {
    /// Without `{input}`, the file becomes the last argument.
    pub(super) fn parse(text: &str) -> Result<Self, String> {
        let usage = "write --solver 'NAME=COMMAND {input}'";
        let mut words = shlex::split(text).ok_or(format!("a quote is not closed; {usage}"))?;
        let mut operators: Vec<char> =
            unquoted(text).split_whitespace().filter_map(operator).collect();
        let mut folder = None;
        if matches!((&words[..], &operators[..]), ([cd, _, and, ..], ['&', ..]) if cd == "cd" && and == "&&")
        {
            folder = words.drain(..3).nth(1);
            operators.remove(0);
        }
        let redirection = (0..words.len()).find_map(|at| match &words[at..] {
            [sign, file, ..] if sign == "<" && file == INPUT => Some(at..at + 2),
            [both, ..] if both.strip_prefix('<') == Some(INPUT) => Some(at..at + 1),
            _ => None,
        });
        let redirection = redirection.filter(|_| operators == ['<']);
        let reads_standard_input = redirection.is_some();
        if let Some(redirection) = redirection {
            words.drain(redirection);
            operators.clear();
        }
        if let Some(sign) = operators.last() {
            return Err(format!(
                "`{sign}` needs a shell, and none runs the command (only `< {INPUT}` is redirected); \
                 put it in a script, or write it as: sh -c 'COMMAND \"$0\" | ...' {INPUT}"
            ));
        }
        if words.is_empty() {
            return Err(format!("the command is empty; {usage}"));
        }
        if !text.contains(INPUT) {
            words.push(INPUT.to_owned());
        }
        Ok(Self { words, reads_standard_input, folder })
    }

    /// A text that parses back to this.
    pub(super) fn text(&self) -> String {
        let quoted = |word: &String| shell_word(word);
        let redirection = self.reads_standard_input.then(|| format!("< {INPUT}"));
        let change = self.folder.iter().map(|folder| format!("cd {} &&", quoted(folder)));
        change.chain(self.words.iter().map(quoted)).chain(redirection).collect::<Vec<_>>().join(" ")
    }
}

/// `word`, in quotes if a shell would not pass it on as it is.
#[doc(hidden)]
pub fn shell_word(word: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "-_./=:,+@%{}".contains(c);
    match !word.is_empty() && word.chars().all(is_plain) {
        true => word.to_owned(),
        false => format!("'{}'", word.replace('\'', r"'\''")),
    }
}

/// A word as the option that it starts with, if any, and what may be a path.
pub(super) fn split_option(word: &str) -> (&str, &str) {
    word.split_at(word.find('=').filter(|_| word.starts_with('-')).map_or(0, |at| at + 1))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_instance_can_be_standard_input() {
        for text in ["s -q < {input}", "s <{input} -q"] {
            let line = CommandLine::parse(text).unwrap();
            assert_eq!(
                (line.words.join(" "), line.reads_standard_input),
                ("s -q".to_owned(), true)
            );
        }
    }

    #[test]
    fn what_needs_a_shell_is_refused_and_quoted_signs_are_arguments() {
        for text in [
            "cat {input} | s",
            "s {input}|tail",
            "s 2>/dev/null",
            "a && b",
            "cd x; s",
            "cd x && make && s",
            "s < f",
            "s<{input}",
        ] {
            assert!(CommandLine::parse(text).unwrap_err().contains("needs a shell"), "{text}");
        }
        for text in [
            "sh -c 'a | b \"$0\"' {input}",
            r"s \| '<' {input}",
            "s --order=a<b;c",
            "cd 'a & b' && s < {input}",
            "s \"it's\" < {input}",
        ] {
            let line = CommandLine::parse(text).unwrap();
            assert_eq!(CommandLine::parse(&line.text()), Ok(line), "{text}");
        }
    }
}
