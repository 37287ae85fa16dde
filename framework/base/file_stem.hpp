#pragma once

#include <cctype>
#include <string_view>

namespace splitlab {

/// A file's name without its folder and extensions. An extension begins with a letter, so `pe0.5.mtx.gz`
/// gives `pe0.5`.
inline std::string_view file_stem(std::string_view path) {
  path.remove_prefix(path.find_last_of("/\\") + 1);
  for (auto dot = path.rfind('.'); dot != path.npos && dot > 0; dot = path.rfind('.')) {
    if (dot + 1 == path.size() || std::isalpha(static_cast<unsigned char>(path[dot + 1])) == 0) break;
    path = path.substr(0, dot);
  }
  return path;
}

}  // namespace splitlab
