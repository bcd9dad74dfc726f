// What the two C++ drivers share. Each reads commands, and answers each with one line of JSON.
#include <atomic>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <iostream>
#include <memory>
#include <string>
#include <thread>
#include <vector>

#ifdef BOOST
#include <boost/version.hpp>
static_assert(BOOST_VERSION >= 108400, "this Boost is older than 1.84");
#include <boost/unordered/concurrent_flat_map.hpp>
#include <boost/unordered/concurrent_flat_set.hpp>
#endif

static double now() {
  const auto time = std::chrono::steady_clock::now().time_since_epoch();
  return std::chrono::duration<double, std::milli>(time).count();
}

// Runs work(thread, pass) on each of some threads. pass() waits for them all, and returns the
// moment at which the last one came.
template <class Work>
static void together(int count, Work work) {
  std::atomic<int> arrived{0};
  std::atomic<double> start{0};
  const auto pass = [&] {
    if (++arrived == count) start = now();
    while (start == 0) {}
    return start.load();
  };
  std::vector<std::thread> threads;
  for (int thread = 0; thread < count; thread++) {
    threads.emplace_back([&, thread] { work(thread, pass); });
  }
  for (auto& thread : threads) thread.join();
}

template <class Obey>
static void serve(Obey obey) {
  for (std::string command; std::cin >> command;) {
    obey(command);
    std::printf("\n");
    std::fflush(stdout);
  }
}
