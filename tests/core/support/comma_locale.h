#pragma once

#include <clocale>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <stdexcept>

namespace dv::test {

/// Gives the process a decimal comma while it lives. It builds the locale in the current folder.
class CommaLocale {
 public:
  CommaLocale() {
#ifdef _WIN32
    if (std::setlocale(LC_NUMERIC, "German") == nullptr) throw std::runtime_error("no German");
#else
    std::ofstream("definition")
        << "LC_NUMERIC\ndecimal_point \",\"\nthousands_sep \".\"\ngrouping 3\nEND LC_NUMERIC\n";
    // It complains of the categories that are left out, and writes the locale all the same.
    const bool ran = std::system("localedef --quiet --force -i ./definition ./comma") != -1;
    setenv("LOCPATH", std::filesystem::current_path().c_str(), 1);
    if (!ran || std::setlocale(LC_NUMERIC, "comma") == nullptr) {
      throw std::runtime_error("localedef made no locale");
    }
#endif
  }
  CommaLocale(const CommaLocale&) = delete;
  CommaLocale& operator=(const CommaLocale&) = delete;
  ~CommaLocale() {
    std::setlocale(LC_NUMERIC, "C");
#ifndef _WIN32
    unsetenv("LOCPATH");
#endif
  }
};

}  // namespace dv::test
