//! Datasets whose space HDF5 sets aside but never touches.

use hdf5::dataset::{AllocTime, FillTime};
use hdf5::{Dataset, Extent, Group};
use honegumi_model::results::Layout;

use super::manifest::Element;
use crate::attributes;

/// Creates a dataset in one piece.
pub fn whole(parent: &Group, layout: &Layout, element: Element) -> hdf5::Result<Dataset> {
    let builder = builder(parent, element).no_chunk().shape(layout.shape.as_slice());
    describe(builder.create(layout.path.as_str())?, layout)
}

/// Creates a history of no rows, which grows in chunks of `chunk_rows`.
pub fn growing(parent: &Group, row: &Layout, chunk_rows: usize) -> hdf5::Result<Dataset> {
    let chunk = with_rows(row, chunk_rows);
    let mut extents: Vec<Extent> = chunk.shape.iter().map(|&length| Extent::fixed(length)).collect();
    extents[0] = Extent::resizable(0);
    let builder = builder(parent, Element::of_history(row)).chunk(chunk.shape.as_slice()).shape(extents);
    describe(builder.create(row.path.as_str())?, &chunk)
}

/// The layout of `rows` rows of a history.
pub fn with_rows(row: &Layout, rows: usize) -> Layout {
    let mut layout = row.clone();
    layout.shape.insert(0, rows);
    layout.axes.insert(0, "rows".into());
    layout
}

fn builder(parent: &Group, element: Element) -> hdf5::DatasetBuilderEmpty {
    let builder = parent.new_dataset_builder();
    let builder =
        builder.alloc_time(Some(AllocTime::Early)).fill_time(FillTime::Never).obj_track_times(false);
    match element {
        Element::Real => builder.empty::<f64>(),
        Element::Integer => builder.empty::<i64>(),
        Element::Code => builder.empty::<i8>(),
        Element::Byte => builder.empty::<u8>(),
    }
}

fn describe(dataset: Dataset, layout: &Layout) -> hdf5::Result<Dataset> {
    attributes::set_texts(&dataset, "axes", &layout.axes)?;
    attributes::set_texts(&dataset, "labels", &layout.labels)?;
    attributes::set_texts(&dataset, "units", &layout.units)?;
    Ok(dataset)
}
