// For source files only: httplib's header is heavy.
#pragma once

#include <httplib.h>

#include <atomic>
#include <string>
#include <thread>

namespace sonoreel {

// An HTTP server that only this machine's user can use. It listens on 127.0.0.1, answers only under a secret path
// and to its own Host and Origin, and reads no more than kMostBytes of any request.
class LoopbackServer : public httplib::Server {
 public:
  static constexpr size_t kMostBytes = 32 << 10;

  // 0 takes any free port. Throws Error if the port is taken.
  explicit LoopbackServer(int port);
  ~LoopbackServer() override;

  // What every route starts with: "/TOKEN/".
  const std::string& root() const { return root_; }
  std::string address() const;
  // Serves in the background until it is destroyed.
  void start();

 private:
  bool process_and_close_socket(socket_t socket) override;
  int refusal(const httplib::Request& request) const;

  int port_;
  std::string root_;
  std::atomic<bool> closing_ = false;
  std::thread listener_;
};

}  // namespace sonoreel
