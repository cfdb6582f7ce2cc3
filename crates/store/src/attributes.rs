//! Attributes, with text in the form that h5py reads as `str`.

use hdf5::Location;
use hdf5::types::VarLenUnicode;

pub fn text(object: &Location, name: &str) -> hdf5::Result<String> {
    Ok(object.attr(name)?.read_scalar::<VarLenUnicode>()?.to_string())
}

pub fn texts(object: &Location, name: &str) -> hdf5::Result<Vec<String>> {
    let attribute = object.attr(name)?;
    if attribute.size() == 0 {
        return Ok(Vec::new());
    }
    Ok(attribute.read_raw::<VarLenUnicode>()?.iter().map(ToString::to_string).collect())
}

pub fn integer(object: &Location, name: &str) -> hdf5::Result<i64> {
    object.attr(name)?.read_scalar()
}
