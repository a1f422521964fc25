// Requests and responses, apart from the server that carries them.
#pragma once

#include <map>
#include <memory>
#include <string>

#include "stages/base/spool.h"

namespace sonoreel {

struct Request {
  std::string method;  // a HEAD is answered as a GET
  std::string route;   // the path after the server's root
  std::map<std::string, std::string> query;
  std::string range;  // the header
  std::string body;
};

struct Response {
  int status = 200;
  std::string type = {};
  std::string text = {};
  // In place of the text: `length` bytes of a file from `offset`.
  std::shared_ptr<const Spool> file = nullptr;
  int64_t offset = 0;
  int64_t length = 0;
  std::map<std::string, std::string> headers = {};
};

// The file, or the one stretch of it that a Range header asks for.
Response file_response(std::shared_ptr<const Spool> file, const std::string& type, std::string_view range);

}  // namespace sonoreel
