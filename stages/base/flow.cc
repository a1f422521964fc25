#include "stages/base/flow.h"

#include <tbb/flow_graph.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <list>

namespace sonoreel {

void parallel(int count, const std::function<void(int)>& body) {
  if (count == 1) return body(0);
  // Isolated, so that a waiting thread cannot pick up outer work that needs a lock it holds; and with a context of
  // its own, so that a failure elsewhere cannot make it return with the work half done.
  tbb::this_task_arena::isolate([&] {
    tbb::task_group_context context(tbb::task_group_context::isolated);
    tbb::parallel_for(0, count, body, context);
  });
}

void TicketFlow::run(int in_flight, const std::function<bool(int64_t)>& source) const {
  namespace flow = tbb::flow;
  flow::graph graph;
  int64_t next = 0;
  bool ended = false;
  flow::input_node<int64_t> input(graph, [&](tbb::flow_control& control) {
    ended = ended || !source(next);
    if (ended) control.stop();
    return next++;
  });
  flow::limiter_node<int64_t> limiter(graph, in_flight);
  flow::make_edge(input, limiter);

  std::list<flow::sequencer_node<int64_t>> sequencers;
  std::list<flow::function_node<int64_t, int64_t>> workers;
  flow::sender<int64_t>* last = &limiter;
  const auto restore_order = [&] {
    flow::make_edge(*last, sequencers.emplace_back(graph, [](int64_t ticket) { return static_cast<size_t>(ticket); }));
    last = &sequencers.back();
  };
  for (const auto& step : steps_) {
    if (step.second) restore_order();
    workers.emplace_back(graph, step.second ? flow::serial : flow::unlimited, [&step](int64_t ticket) {
      step.first(ticket);
      return ticket;
    });
    flow::make_edge(*last, workers.back());
    last = &workers.back();
  }
  // Tickets retire in order, which is what lets their items be reused in a ring.
  restore_order();
  flow::function_node<int64_t> retire(graph, flow::serial, [](int64_t) { return flow::continue_msg(); });
  flow::make_edge(*last, retire);
  flow::make_edge(retire, limiter.decrementer());

  input.activate();
  graph.wait_for_all();
}

int thread_budget() { return tbb::this_task_arena::max_concurrency(); }

void with_threads(int threads, const std::function<void()>& work) {
  tbb::task_arena(threads > 0 ? std::min(threads, thread_budget()) : tbb::task_arena::automatic).execute(work);
}

void in_background(int threads, const std::function<void()>& work) {
  tbb::task_arena(threads > 0 ? std::min(threads, thread_budget()) : tbb::task_arena::automatic, 1,
                  tbb::task_arena::priority::low)
      .execute(work);
}

}  // namespace sonoreel
