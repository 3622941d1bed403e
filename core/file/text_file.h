// Text files that people edit and carry between systems. Every failure is an Error that begins
// with the file's name.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace dv {

/// Bytes. Far more than any profile needs, and little enough to parse in a host's process.
constexpr size_t kLargestText = size_t{16} << 20;

/// `bytes` as UTF-8 with LF line ends and no byte-order mark. They may be UTF-8, UTF-16 or UTF-32.
std::string decode_text(std::string_view bytes, const std::string& name);

/// The bytes, or nothing if there is no such file. It never waits for a pipe or a device.
std::optional<std::string> read_file(const std::string& path);

/// The same, decoded.
std::optional<std::string> read_text_file(const std::string& path);

/// A reader sees the old file or the new one, whole, even after a power cut.
void write_text_file(const std::string& path, std::string_view text);

/// Throws now what write_text_file would throw later, short of a full disk. Changes nothing.
void check_writable(const std::string& path);

/// Whether two paths lead to one place, which need not exist.
bool same_file(const std::string& a, const std::string& b);

}  // namespace dv
