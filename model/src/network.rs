//! The paths that take Windows off the machine's own disks. Merely to look at one contacts its host
//! with the user's name, so a file that is only opened must not lead there.

use std::path::Path;

/// Names that mean a device in any folder, with any ending.
const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "conin$", "conout$"];

#[derive(Debug, PartialEq, Eq)]
enum Volume {
    Local,
    /// A host and a share of it, in lower case.
    Share(String, String),
    Device,
}

/// Whether Windows would take the path for a device, or for a network share that none of the `homes`
/// is on. It goes by the text alone, and so gives the same answer on every system.
pub fn leaves_machine(path: &Path, homes: impl IntoIterator<Item = impl AsRef<Path>>) -> bool {
    match volume(path) {
        Volume::Local => false,
        Volume::Device => true,
        share => homes.into_iter().all(|home| volume(home.as_ref()) != share),
    }
}

fn volume(path: &Path) -> Volume {
    let text = path.to_string_lossy().to_ascii_lowercase();
    let parts: Vec<&str> = text.split(['/', '\\']).collect();
    let is_drive = |part: &str| matches!(part.as_bytes(), [b'a'..=b'z', b':']);
    let is_name = |part: &str| !part.trim_matches(['.', ' ', '?']).is_empty();
    let share = |host: &str, share: &str| match is_name(host) && is_name(share) {
        true => Volume::Share(host.into(), share.into()),
        false => Volume::Device,
    };
    match parts[..] {
        [.., last] if is_device_name(last) => Volume::Device,
        // From these, `..` climbs past the drive or the share.
        ["", "", "?", ..] if parts.iter().any(|part| part.starts_with("..")) => Volume::Device,
        ["", "", "?", drive, ..] if is_drive(drive) => Volume::Local,
        ["", "", "?", "unc", host, name, ..] | ["", "", host, name, ..] => share(host, name),
        ["", "", _] | ["", "??", ..] => Volume::Device,
        _ => Volume::Local,
    }
}

fn is_device_name(name: &str) -> bool {
    let stem = name.split(['.', ':']).next().unwrap_or_default().trim_end();
    let port = stem.strip_prefix("com").or(stem.strip_prefix("lpt"));
    DEVICES.contains(&stem)
        || port.is_some_and(|number| number.parse().is_ok_and(|digit: char| digit.is_numeric()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_disks_and_the_own_share_are_reached() {
        let reached = [
            r"C:\nets\a.net",
            "C:/nets/../lib/a.net",
            r"\nets\a.net",
            r"\\?\C:\nets\a.net",
            r"C:\nets\console.net",
            r"C:\nets\com10.net",
            "//files/team/lib/a.net",
            r"\\FILES\Team\..\a.net",
            r"\\?\UNC\files\team\a.net",
        ];
        let refused = [
            "//host/share/x.net",
            r"\\host\share\x.net",
            r"\/host/share",
            "//host",
            "///host/share/x.net",
            "//files/other/x.net",
            "//files/../team/x.net",
            "//files@80/team/x.net",
            r"\\?\UNC\host\share\x.net",
            r"\\.\UNC\files\team\x.net",
            "//?/C:/../UNC/host/share/x.net",
            "//?/UNC/files/team/../../host/share/x.net",
            r"\??\UNC\host\share\x.net",
            r"\\?\GLOBALROOT\Device\Mup\host\share\x.net",
            r"\\.\pipe\x",
            r"C:\nets\COM1",
            r"C:\nets\con .net",
            r"\\files\team\CONIN$",
        ];
        let homes = [r"C:\nets\main.net", r"\\files\team\main.net"];
        for (paths, leaves) in [(&reached[..], false), (&refused[..], true)] {
            for path in paths {
                assert_eq!(leaves_machine(path.as_ref(), homes), leaves, "{path}");
            }
        }
        assert!(leaves_machine("//files/team/a.net".as_ref(), [homes[0]]));
    }
}
