#include "pipeline/preview/loopback.h"

#include <fcntl.h>
#include <microhttpd.h>
#include <netinet/in.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>
#include <utility>

#include "stages/base/error.h"
#include "stages/base/text.h"

namespace sonoreel {
namespace {

constexpr unsigned kMostConnections = 128;
// A paused player stops reading for as long as it likes, and asks again if it is dropped.
constexpr unsigned kIdleSeconds = 20;
// Closing with a refused body unread would reset the connection, and the client would never see the refusal.
constexpr size_t kMostDiscarded = 16 << 20;

std::string new_token() {
  std::array<uint64_t, 2> bits{};
  if (getentropy(bits.data(), sizeof bits) != 0)
    throw Error("the system gave no random numbers for the page's address");
  return fmt::format("{:016x}{:016x}", bits[0], bits[1]);
}

// Takes as long wherever the first difference is.
bool starts_with_secret(const std::string& text, const std::string& secret) {
  int differences = text.size() < secret.size() ? 1 : 0;
  for (size_t i = 0; i < std::min(text.size(), secret.size()); ++i) differences |= text[i] ^ secret[i];
  return differences == 0;
}

// Opens a listening socket, and learns its port if that was 0.
int listen_on_loopback(int& port) {
  sockaddr_in address{};
  address.sin_family = AF_INET;
  address.sin_port = htons(port);
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  auto* general = reinterpret_cast<sockaddr*>(&address);
  socklen_t size = sizeof address;
  const int listener = socket(AF_INET, SOCK_STREAM, 0);
  const int yes = 1;
  fcntl(listener, F_SETFD, FD_CLOEXEC);
  setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  if (bind(listener, general, size) != 0 || listen(listener, SOMAXCONN) != 0 ||
      getsockname(listener, general, &size) != 0) {
    close(listener);
    throw Error("cannot listen on 127.0.0.1:{}; choose another --port, or leave it out", port);
  }
  port = ntohs(address.sin_port);
  return listener;
}

std::optional<std::string> header(MHD_Connection* connection, const char* name) {
  const char* value = MHD_lookup_connection_value(connection, MHD_HEADER_KIND, name);
  return value != nullptr ? std::optional<std::string>(value) : std::nullopt;
}

std::map<std::string, std::string> query_of(MHD_Connection* connection) {
  using Query = std::map<std::string, std::string>;
  Query query;
  const auto add = [](void* all, MHD_ValueKind /*kind*/, const char* name, const char* value) {
    static_cast<Query*>(all)->emplace(name, value != nullptr ? value : "");
    return MHD_YES;
  };
  MHD_get_connection_values(connection, MHD_GET_ARGUMENT_KIND, add, &query);
  return query;
}

MHD_Response* body_of(const Response& response) {
  if (!response.file) {
    return MHD_create_response_from_buffer(response.text.size(), const_cast<char*>(response.text.data()),
                                           MHD_RESPMEM_MUST_COPY);
  }
  const auto read = [](void* own, uint64_t at, char* data, size_t most) -> ssize_t {
    const Response& source = *static_cast<Response*>(own);
    const size_t size = std::min<uint64_t>(most, source.length - at);
    try {
      source.file->read(source.offset + static_cast<int64_t>(at), std::span(data, size));
    } catch (const Error&) {
      return MHD_CONTENT_READER_END_WITH_ERROR;
    }
    return static_cast<ssize_t>(size);
  };
  const auto forget = [](void* own) { delete static_cast<Response*>(own); };
  return MHD_create_response_from_callback(response.length, 1 << 18, read, new Response(response), forget);
}

MHD_Result send(MHD_Connection* connection, Response response) {
  response.headers.insert(
      {{"Content-Security-Policy",
        "default-src 'self'; img-src 'self' data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"},
       {"X-Content-Type-Options", "nosniff"},
       {"Cross-Origin-Resource-Policy", "same-origin"},
       {"Referrer-Policy", "same-origin"},
       {"Cache-Control", "no-store"}});
  if (!response.type.empty()) response.headers["Content-Type"] = response.type;
  const std::unique_ptr<MHD_Response, decltype(&MHD_destroy_response)> answer(body_of(response), MHD_destroy_response);
  if (!answer) return MHD_NO;
  for (const auto& [name, value] : response.headers) MHD_add_response_header(answer.get(), name.c_str(), value.c_str());
  return MHD_queue_response(connection, response.status, answer.get());
}

// A request while its body arrives.
struct Arrival {
  int refusal = 0;
  std::string body = {};
  size_t received = 0;
};

}  // namespace

struct LoopbackServer::State {
  int port;
  std::string root;
  Handler handler;
  MHD_Daemon* daemon = nullptr;

  // The status with which a request is refused for its head alone, or 0.
  int refusal(MHD_Connection* connection, const std::string& path, const std::string& method) const {
    const std::string host = header(connection, "Host").value_or("");
    const bool own_host = host == fmt::format("127.0.0.1:{}", port) || host == fmt::format("localhost:{}", port);
    const bool own_origin = header(connection, "Origin").value_or("http://" + host) == "http://" + host;
    if (!own_host || !own_origin || !starts_with_secret(path, root)) return 403;
    if (header(connection, "Transfer-Encoding") || header(connection, "Content-Encoding")) return 413;
    const auto length = header(connection, "Content-Length");
    if (length && parse_number(*length).value_or(kMostBytes) > kMostBytes / 2.0) return 413;
    return method == "POST" && !length ? 411 : 0;
  }

  // libmicrohttpd calls this once for the head, once for each piece of the body, and once at the end.
  MHD_Result receive(MHD_Connection* connection, const std::string& path, const std::string& method,
                     std::string_view piece, void*& kept) const {
    if (kept == nullptr) {
      const int status = refusal(connection, path, method);
      if (status != 0 && header(connection, "Expect")) return send(connection, {status});
      kept = new Arrival{status};
      return MHD_YES;
    }
    Arrival& arrival = *static_cast<Arrival*>(kept);
    if (!piece.empty()) {
      if (arrival.refusal == 0) arrival.body += piece;
      return (arrival.received += piece.size()) <= kMostDiscarded ? MHD_YES : MHD_NO;
    }
    if (arrival.refusal != 0) return send(connection, {arrival.refusal});
    return send(connection, handler({method == "HEAD" ? "GET" : method, path.substr(root.size()), query_of(connection),
                                     header(connection, "Range").value_or(""), std::move(arrival.body)}));
  }
};

LoopbackServer::LoopbackServer(int port, Handler handler) {
  const int listener = listen_on_loopback(port);
  state_ = std::make_unique<State>(State{port, "/" + new_token() + "/", std::move(handler)});
  const auto receive = [](void* state, MHD_Connection* connection, const char* path, const char* method,
                          const char* /*version*/, const char* piece, size_t* size, void** kept) {
    try {
      return static_cast<State*>(state)->receive(connection, path, method, {piece, std::exchange(*size, 0)}, *kept);
    } catch (const std::exception&) {
      return MHD_NO;
    }
  };
  const auto finish = [](void* /*state*/, MHD_Connection* /*connection*/, void** kept,
                         MHD_RequestTerminationCode /*why*/) {
    delete static_cast<Arrival*>(std::exchange(*kept, nullptr));
  };
  state_->daemon = MHD_start_daemon(
      unsigned{MHD_USE_AUTO_INTERNAL_THREAD} | MHD_USE_THREAD_PER_CONNECTION | MHD_USE_ITC, 0, nullptr, nullptr,
      receive, state_.get(), MHD_OPTION_LISTEN_SOCKET, listener, MHD_OPTION_CONNECTION_MEMORY_LIMIT, kMostBytes,
      MHD_OPTION_CONNECTION_LIMIT, kMostConnections, MHD_OPTION_CONNECTION_TIMEOUT, kIdleSeconds,
      MHD_OPTION_NOTIFY_COMPLETED, +finish, nullptr, MHD_OPTION_END);
  if (state_->daemon == nullptr) throw Error("cannot start the preview's server on 127.0.0.1:{}", port);
}

LoopbackServer::~LoopbackServer() { MHD_stop_daemon(state_->daemon); }

std::string LoopbackServer::address() const { return fmt::format("http://127.0.0.1:{}{}", state_->port, state_->root); }

}  // namespace sonoreel
