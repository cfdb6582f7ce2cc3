//! `honegumi generate`

use std::path::PathBuf;

use clap::builder::PossibleValuesParser;
use honegumi_input::generate::{
    Bridge, Building, Deck, GenerateError, Grillage, Law, Quake, RecordFile, Structure,
};
use honegumi_model::Geometry;
use honegumi_records::{Options, Unit};

use super::record::Layout;
use crate::failure::Failure;

#[derive(clap::Args)]
#[command(allow_negative_numbers = true)]
pub struct Args {
    /// A building, a grillage, a bridge or a benchmark model; the options change any of them
    #[arg(value_parser = PossibleValuesParser::new(["building", "grillage", "bridge"].into_iter().chain(Structure::BENCHMARKS)))]
    kind: String,
    /// The model file [default: KIND.toml]
    #[arg(short, long, value_name = "MODEL.toml")]
    output: Option<PathBuf>,
    /// Replace files that exist
    #[arg(long)]
    force: bool,
    /// The stiffness of hinges or reinforcement after yield over that before it [default: 0.02]
    #[arg(long)]
    ratio: Option<f64>,
    #[command(flatten)]
    quake: QuakeArgs,
    #[command(flatten)]
    building: BuildingArgs,
    #[command(flatten)]
    grillage: GrillageArgs,
}

#[derive(clap::Args)]
#[command(next_help_heading = "Earthquake")]
struct QuakeArgs {
    /// A record; repeat it for more directions (x, y, z on a building or a bridge; z, y, x on a grillage).
    /// Without one, synthetic records are written beside the model
    #[arg(long, value_name = "FILE")]
    record: Vec<PathBuf>,
    /// The records' unit, where their files do not state it
    #[arg(long, requires = "record")]
    units: Option<Unit>,
    /// The records' time step in seconds, where their files do not state it
    #[arg(long, requires = "record")]
    dt: Option<f64>,
    /// A channel's name or number: once for each record, or repeated to take several from one file
    #[arg(long, requires = "record")]
    channel: Vec<String>,
    /// The factor on the first record; the others get 0.6 of it
    #[arg(long)]
    scale: Option<f64>,
    /// The seconds of shaking
    #[arg(long)]
    duration: Option<f64>,
    /// Chooses the synthetic records
    #[arg(long, default_value_t = 1, conflicts_with = "record")]
    seed: u64,
    #[command(flatten)]
    layout: Layout,
}

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Buildings")]
struct BuildingArgs {
    /// The number of storeys
    #[arg(long, alias = "stories")]
    storeys: Option<usize>,
    /// The bays along x and y, as in 4x3; one number for a square plan; 4x0 for a plane frame
    #[arg(long, value_name = "XxY", value_parser = bays)]
    bays: Option<[usize; 2]>,
    /// In metres [default: 7]
    #[arg(long)]
    bay_width: Option<f64>,
    /// In metres [default: 4]
    #[arg(long)]
    storey_height: Option<f64>,
    /// Make the floors rigid
    #[arg(long)]
    floors: bool,
    /// How far the floors' mass lies off centre, as a share of the length along x
    #[arg(long)]
    eccentricity: Option<f64>,
    /// The rigid zone at each end of a beam, in metres
    #[arg(long)]
    rigid: Option<f64>,
    /// Apply the weight before the earthquake
    #[arg(long)]
    gravity: bool,
    /// How far the change of shape enters equilibrium
    #[arg(long, value_parser = ["linear", "p-delta", "large"])]
    geometry: Option<String>,
    /// The hinges' hysteresis
    #[arg(long, value_parser = ["bilinear", "takeda"])]
    law: Option<String>,
    /// A factor on the yield moments
    #[arg(long)]
    strength: Option<f64>,
}

#[derive(clap::Args, Default, PartialEq)]
#[command(next_help_heading = "Grillages and bridges")]
struct GrillageArgs {
    /// The number of girders
    #[arg(long)]
    girders: Option<usize>,
    /// The metres between girders [default: 3]
    #[arg(long)]
    spacing: Option<f64>,
    /// The number of spans
    #[arg(long)]
    spans: Option<usize>,
    /// The metres of one span along the innermost girder
    #[arg(long)]
    span: Option<f64>,
    /// The members of a girder in each span [default: 10; 6 on a bridge]
    #[arg(long)]
    panels: Option<usize>,
    /// The degrees that the whole deck turns through; 0 is straight
    #[arg(long)]
    angle: Option<f64>,
    /// The degrees by which piers and cross beams are off square
    #[arg(long)]
    skew: Option<f64>,
    /// Give nodes six freedoms, pin the piers and shake sideways too
    #[arg(long)]
    spatial: bool,
    /// The metres from the foot of a bridge's pier to its bearings [default: 9]
    #[arg(long)]
    pier_height: Option<f64>,
}

pub fn run(args: Args) -> Result<(), Failure> {
    let kind = &args.kind;
    let misplaced = |options| Failure::usage(format!("the options for {options} do not apply to `{kind}`"));
    let structure = match Structure::named(kind) {
        Some(Structure::Building(_)) if args.grillage != GrillageArgs::default() => {
            return Err(misplaced("grillages"));
        }
        Some(Structure::Grillage(_)) if args.grillage.pier_height.is_some() => {
            return Err(misplaced("bridges"));
        }
        Some(Structure::Bridge(_)) if args.grillage.skew.is_some() || args.grillage.spatial => {
            return Err(Failure::usage("--skew and --spatial do not apply to `bridge`"));
        }
        Some(Structure::Grillage(_) | Structure::Bridge(_)) if args.building != BuildingArgs::default() => {
            return Err(misplaced("buildings"));
        }
        Some(Structure::Building(usual)) => Structure::Building(args.building(usual)),
        Some(Structure::Grillage(usual)) => Structure::Grillage(args.grillage(usual)),
        Some(Structure::Bridge(usual)) => Structure::Bridge(args.bridge(usual)),
        None => return Err(Failure::usage(format!("there is no generator `{kind}`"))),
    };
    let path = args.output.clone().unwrap_or_else(|| format!("{kind}.toml").into());
    let written =
        structure.save(&path, &args.quake.records()?, args.quake.seed, args.force).map_err(|error| {
            match error {
                GenerateError::Write(_) => Failure::other(error),
                GenerateError::Option(_) | GenerateError::File(_) => Failure::usage(error),
            }
        })?;
    written.iter().for_each(|file| println!("wrote {}", file.display()));
    println!("next: honegumi run {} -o {}", path.display(), path.with_extension("h5").display());
    Ok(())
}

fn bays(text: &str) -> Result<[usize; 2], &'static str> {
    let (x, y) = text.split_once(['x', 'X', '×', ',']).unwrap_or((text, text));
    x.trim().parse().ok().zip(y.trim().parse().ok()).map(Into::into).ok_or("write the bays as in 4x3")
}

impl Args {
    fn building(&self, usual: Building) -> Building {
        let own = &self.building;
        Building {
            storeys: own.storeys.unwrap_or(usual.storeys),
            bays: own.bays.unwrap_or(usual.bays),
            bay_width: own.bay_width.unwrap_or(usual.bay_width),
            storey_height: own.storey_height.unwrap_or(usual.storey_height),
            floors: own.floors || usual.floors,
            eccentricity: own.eccentricity.unwrap_or(usual.eccentricity),
            rigid: own.rigid.unwrap_or(usual.rigid),
            gravity: own.gravity || usual.gravity,
            geometry: match own.geometry.as_deref() {
                Some("p-delta") => Geometry::PDelta,
                Some("large") => Geometry::Large,
                _ => Geometry::Linear,
            },
            law: if own.law.as_deref() == Some("takeda") { Law::Takeda } else { Law::Bilinear },
            strength: own.strength.unwrap_or(usual.strength),
            ratio: self.ratio.unwrap_or(usual.ratio),
            quake: self.quake.quake(usual.quake),
        }
    }

    fn bridge(&self, usual: Bridge) -> Bridge {
        let own = &self.grillage;
        Bridge {
            deck: own.deck(usual.deck),
            pier_height: own.pier_height.unwrap_or(usual.pier_height),
            ratio: self.ratio.unwrap_or(usual.ratio),
            quake: self.quake.quake(usual.quake),
        }
    }

    fn grillage(&self, usual: Grillage) -> Grillage {
        let own = &self.grillage;
        Grillage {
            deck: own.deck(usual.deck),
            skew: own.skew.unwrap_or(usual.skew),
            spatial: own.spatial || usual.spatial,
            ratio: self.ratio.unwrap_or(usual.ratio),
            weight: usual.weight,
            quake: self.quake.quake(usual.quake),
        }
    }
}

impl GrillageArgs {
    fn deck(&self, usual: Deck) -> Deck {
        Deck {
            girders: self.girders.unwrap_or(usual.girders),
            spacing: self.spacing.unwrap_or(usual.spacing),
            spans: self.spans.unwrap_or(usual.spans),
            span: self.span.unwrap_or(usual.span),
            panels: self.panels.unwrap_or(usual.panels),
            angle: self.angle.unwrap_or(usual.angle),
        }
    }
}

impl QuakeArgs {
    fn quake(&self, usual: Quake) -> Quake {
        Quake {
            scale: self.scale.unwrap_or(usual.scale),
            duration: self.duration.or(usual.duration),
            ..usual
        }
    }

    fn records(&self) -> Result<Vec<RecordFile>, Failure> {
        let (files, channels) = (self.record.len(), self.channel.len());
        if files > 1 && channels != 0 && channels != files {
            return Err(Failure::usage(format!(
                "there are {files} records and {channels} channels; give one for each"
            )));
        }
        if files == 0 && Options::from(self.layout.clone()) != Options::default() {
            return Err(Failure::usage("the layout of a record file is given, but no --record"));
        }
        let record = |(place, path): (usize, &PathBuf)| {
            let options = Options {
                units: self.units,
                dt: self.dt,
                channel: self.channel.get(place).cloned(),
                ..self.layout.clone().into()
            };
            RecordFile { path: path.clone(), options }
        };
        Ok(self.record.iter().cycle().take(files.max(channels)).enumerate().map(record).collect())
    }
}
