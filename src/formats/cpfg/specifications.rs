//! The files `specifications` and `LSspecifications`, in which vlab and L-studio keep the
//! command that runs a model.

/// The files of one `cpfg` command line.
#[derive(Debug, Default, PartialEq)]
pub(crate) struct Invocation<'a> {
    pub view: Option<&'a str>,
    pub colors: Vec<&'a str>,
    pub animation: Option<&'a str>,
    pub environment: Option<&'a str>,
}

/// The first command that runs the file `model`.
pub(crate) fn read<'a>(text: &'a str, model: &str) -> Option<Invocation<'a>> {
    text.lines().find_map(|line| {
        let is_cpfg = |word: &str| word.ends_with("cpfg") || word.ends_with("cpfg.exe");
        let words: Vec<_> = line.split_whitespace().skip_while(|word| !is_cpfg(word)).collect();
        let at = words.iter().position(|word| word.eq_ignore_ascii_case(model))?;
        let is_color_flag =
            |flag: &str| matches!(flag.trim_end_matches(|c: char| c.is_ascii_digit()), "-m" | "-M");
        let colors = words.windows(2).filter(|pair| is_color_flag(pair[0])).map(|pair| pair[1]);
        let mut files = words[at + 1..]
            .iter()
            .copied()
            .take_while(|w| !w.starts_with(['-', '&', ';', '>', '|']));
        let environment = words.windows(2).find(|pair| pair[0] == "-e").map(|pair| pair[1]);
        let (view, animation) = (files.next(), files.next());
        Some(Invocation { view, animation, colors: colors.collect(), environment })
    })
}
