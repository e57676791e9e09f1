// A C++ peer is run as: PEER MODEL KEY=VALUE..., with the keys of a request. It prints a result as JSON.
#pragma once

#include <map>
#include <string>

using Arguments = std::map<std::string, double>;

inline Arguments readArguments(int argc, char** argv) {
  Arguments in;
  for (int i = 2; i < argc; i++) {
    const std::string pair = argv[i];
    const size_t equals = pair.find('=');
    in[pair.substr(0, equals)] = std::stod(pair.substr(equals + 1));
  }
  return in;
}
