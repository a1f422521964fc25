#include "pipeline/preview/loopback.h"

#include <poll.h>
#include <sys/random.h>

#include "stages/base/error.h"

namespace sonoreel {
namespace {

// httplib bounds neither a request's first line, nor its headers, nor a chunked body, so the bound is put here.
class BoundedStream : public httplib::Stream {
 public:
  BoundedStream(socket_t socket, const std::atomic<bool>& closing) : socket_(socket), closing_(closing) {}

  bool is_readable() const override { return wait(POLLIN, 5); }
  // A paused player stops reading for as long as it likes, and asks again if it is dropped.
  bool is_writable() const override { return wait(POLLOUT, 20); }

  ssize_t read(char* data, size_t size) override {
    if (allowance_ == 0 || !is_readable()) return -1;
    const ssize_t done = recv(socket_, data, std::min(size, allowance_), 0);
    allowance_ -= std::max<ssize_t>(done, 0);
    return done;
  }

  ssize_t write(const char* data, size_t size) override {
    for (size_t sent = 0; sent < size;) {
      if (!is_writable()) return -1;
      const ssize_t done = send(socket_, data + sent, size - sent, MSG_NOSIGNAL | MSG_DONTWAIT);
      if (done < 0 && errno != EAGAIN && errno != EINTR) return -1;
      sent += std::max<ssize_t>(done, 0);
    }
    return static_cast<ssize_t>(size);
  }

  void get_remote_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  void get_local_ip_and_port(std::string& /*ip*/, int& /*port*/) const override {}
  socket_t socket() const override { return socket_; }

  // Closing with a refused body unread would reset the connection, and the client would never see the refusal.
  void finish() {
    shutdown(socket_, SHUT_WR);
    char discarded[16384];
    for (int i = 0; i < 1024 && wait(POLLIN, 1) && recv(socket_, discarded, sizeof discarded, 0) > 0;) ++i;
    close(socket_);
  }

 private:
  bool wait(int16_t event, int seconds) const {
    pollfd waiting{socket_, event, 0};
    for (int tenths = 0; tenths < 10 * seconds && !closing_; ++tenths) {
      if (poll(&waiting, 1, 100) > 0) return true;
    }
    return false;
  }

  socket_t socket_;
  const std::atomic<bool>& closing_;
  size_t allowance_ = LoopbackServer::kMostBytes;
};

std::string new_token() {
  std::array<uint64_t, 2> bits{};
  if (getrandom(bits.data(), sizeof bits, 0) != sizeof bits)
    throw Error("the system gave no random numbers for the page's address");
  return fmt::format("{:016x}{:016x}", bits[0], bits[1]);
}

// Takes as long wherever the first difference is.
bool starts_with_secret(const std::string& text, const std::string& secret) {
  int differences = text.size() < secret.size() ? 1 : 0;
  for (size_t i = 0; i < std::min(text.size(), secret.size()); ++i) differences |= text[i] ^ secret[i];
  return differences == 0;
}

}  // namespace

LoopbackServer::LoopbackServer(int port) : port_(port), root_("/" + new_token() + "/") {
  constexpr size_t kThreads = 24;
  new_task_queue = [] { return new httplib::ThreadPool(kThreads); };
  // httplib's default would let a second program listen on the same port.
  set_socket_options([](socket_t socket) {
    const int yes = 1;
    setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  });
  set_tcp_nodelay(true);
  set_default_headers(
      {{"Content-Security-Policy",
        "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
       {"X-Content-Type-Options", "nosniff"},
       {"Cross-Origin-Resource-Policy", "same-origin"},
       {"Referrer-Policy", "same-origin"},
       {"Cache-Control", "no-store"}});
  set_pre_routing_handler([this](const httplib::Request& request, httplib::Response& response) {
    const int status = refusal(request);
    if (status == 0) return HandlerResponse::Unhandled;
    response.status = status;
    return HandlerResponse::Handled;
  });
  port_ = port == 0 ? bind_to_any_port("127.0.0.1") : bind_to_port("127.0.0.1", port) ? port : -1;
  if (port_ < 0) throw Error("cannot listen on 127.0.0.1:{}; choose another --port, or leave it out", port);
  // httplib queues only five connections, and a page asks for more lanes than that at once.
  ::listen(svr_sock_, SOMAXCONN);
}

LoopbackServer::~LoopbackServer() {
  closing_ = true;
  if (!listener_.joinable()) return;
  stop();
  listener_.join();
}

std::string LoopbackServer::address() const { return fmt::format("http://127.0.0.1:{}{}", port_, root_); }

void LoopbackServer::start() {
  listener_ = std::thread([this] { listen_after_bind(); });
  while (!is_running()) std::this_thread::yield();
}

int LoopbackServer::refusal(const httplib::Request& request) const {
  const std::string host = request.get_header_value("Host");
  const bool own_host = host == fmt::format("127.0.0.1:{}", port_) || host == fmt::format("localhost:{}", port_);
  const bool own_origin = !request.has_header("Origin") || request.get_header_value("Origin") == "http://" + host;
  if (!own_host || !own_origin || !starts_with_secret(request.path, root_)) return 403;
  if (request.has_header("Transfer-Encoding") || request.has_header("Content-Encoding")) return 413;
  if (request.get_header_value<uint64_t>("Content-Length") > kMostBytes / 2) return 413;
  if (request.method == "POST" && !request.has_header("Content-Length")) return 411;
  return request.ranges.size() > 1 ? 416 : 0;
}

bool LoopbackServer::process_and_close_socket(socket_t socket) {
  BoundedStream stream(socket, closing_);
  bool closed = false;
  // httplib 0.11 does not check a range against a text body, so ranges are kept for films.
  const bool served = process_request(stream, true, closed, [](httplib::Request& request) {
    if (request.path.find("/film/") == std::string::npos) request.ranges.clear();
  });
  stream.finish();
  return served;
}

}  // namespace sonoreel
