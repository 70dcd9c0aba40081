//! `huff codes` and `huff tree`: the textbook construction, with no length limit.

mod check;
mod codebook;
mod count;
mod draw;
mod list;
mod model;
mod number;
mod paste;
mod scale;
mod steps;
mod symbol;
mod table;
mod weights;

use anyhow::{Context, Result};
use model::Model;

use crate::arguments::{Codes, Format, Tree};
use crate::message::{self, Outcome};

pub fn codes(arguments: Codes) -> Result<Outcome> {
    if let Some(code) = &arguments.check {
        return check::run(code, &arguments);
    }
    let model = Model::load(&arguments.symbols)?;
    let codebook = model.codebook();
    let encoded = arguments
        .encode
        .map(|message| codebook.encode(&message).context("--encode"))
        .transpose()?;
    let decoded =
        arguments.decode.map(|bits| codebook.readings(&bits, 1).context("--decode")).transpose()?;
    let decoded = decoded.map(|readings| readings.concat());

    if arguments.json {
        let mut report = table::to_json(&model);
        if arguments.steps {
            report["steps"] = steps::to_json(&model);
        }
        if let Some(bits) = encoded {
            report["encoded"] = bits.into();
        }
        if let Some(message) = decoded {
            report["decoded"] = codebook.to_text(&message).into();
        }
        return message::print_json(&report);
    }
    message::print(|out| {
        if arguments.steps {
            steps::write(&model, out)?;
        }
        match (encoded, decoded) {
            (Some(bits), _) => writeln!(out, "{bits}"),
            (_, Some(message)) => {
                out.write_all(&codebook.to_bytes(&message)).and_then(|()| writeln!(out))
            }
            _ => table::write(&model, out),
        }
    })
}

pub fn tree(arguments: Tree) -> Result<Outcome> {
    let nodes = draw::nodes(&Model::load(&arguments.symbols)?);
    message::print(|out| match arguments.format {
        Format::Text => draw::text(&nodes, out),
        Format::Dot => draw::dot(&nodes, out),
        Format::Svg => draw::svg(&nodes, out),
    })
}
