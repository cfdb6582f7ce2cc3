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

/// Sets a text attribute, replacing any of that name.
pub fn set_text(object: &Location, name: &str, value: &str) -> hdf5::Result<()> {
    if object.attr(name).is_ok() {
        object.delete_attr(name)?;
    }
    object.new_attr::<VarLenUnicode>().create(name)?.write_scalar(&unicode(value)?)
}

pub fn set_texts(object: &Location, name: &str, values: &[String]) -> hdf5::Result<()> {
    let values = values.iter().map(|value| unicode(value)).collect::<hdf5::Result<Vec<_>>>()?;
    let attribute = object.new_attr::<VarLenUnicode>().shape([values.len()]).create(name)?;
    if values.is_empty() { Ok(()) } else { attribute.write_raw(&values) }
}

pub fn set_integer(object: &Location, name: &str, value: i64) -> hdf5::Result<()> {
    object.new_attr::<i64>().create(name)?.write_scalar(&value)
}

/// HDF5 ends text at a NUL.
fn unicode(text: &str) -> hdf5::Result<VarLenUnicode> {
    text.replace('\0', "\u{fffd}").parse::<VarLenUnicode>().map_err(|error| error.to_string().into())
}
