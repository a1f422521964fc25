#pragma once

#include <functional>

#include "pipeline/preview/http.h"

namespace sonoreel {

// An HTTP server that only this machine's user can use. It listens on 127.0.0.1, answers only under a secret path
// and to its own Host and Origin, and keeps no more than kMostBytes of a request's head and half that of its body.
class LoopbackServer {
 public:
  static constexpr size_t kMostBytes = 32 << 10;
  // Called on several threads at once. Must not throw.
  using Handler = std::function<Response(const Request&)>;

  // Serves in the background until it is destroyed. 0 takes any free port. Throws Error if the port is taken.
  LoopbackServer(int port, Handler handler);
  LoopbackServer(const LoopbackServer&) = delete;
  LoopbackServer& operator=(const LoopbackServer&) = delete;
  ~LoopbackServer();

  std::string address() const;

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace sonoreel
