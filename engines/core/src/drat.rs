//! The bytes of DRAT steps.

use crate::Lit;

/// The two forms of DRAT.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DratForm {
    /// Lines like those of DIMACS.
    Text,
    /// Literals as numbers of variable length, at a third of the size.
    Binary,
}

impl DratForm {
    /// Appends the addition or deletion of `clause`.
    #[inline]
    pub fn encode(
        self,
        is_deletion: bool,
        clause: impl IntoIterator<Item = Lit>,
        out: &mut Vec<u8>,
    ) {
        if self == Self::Text {
            if is_deletion {
                out.extend_from_slice(b"d ");
            }
            for lit in clause {
                out.extend_from_slice(itoa::Buffer::new().format(lit.to_dimacs()).as_bytes());
                out.push(b' ');
            }
            return out.extend_from_slice(b"0\n");
        }
        out.push(if is_deletion { b'd' } else { b'a' });
        for lit in clause {
            let mut number = lit.code() + 2;
            while number >= 0x80 {
                out.push(number as u8 | 0x80);
                number >>= 7;
            }
            out.push(number as u8);
        }
        out.push(0);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn both_forms_are_as_the_format_has_them() {
        let encoded = |form: DratForm| {
            let mut bytes = Vec::new();
            form.encode(true, [-63, -8193].map(Lit::from_dimacs), &mut bytes);
            bytes
        };
        assert_eq!(encoded(DratForm::Text), b"d -63 -8193 0\n");
        assert_eq!(encoded(DratForm::Binary), [0x64, 0x7f, 0x83, 0x80, 0x01, 0]);
    }
}
