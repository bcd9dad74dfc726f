// Does two of the jobs on Boost's concurrent tables: keys of 4 bytes are integers to deduplicate,
// and longer ones are strings to count. The keys are those of src/jobs/keys.ts.
//
//   keys WIDTH RANGE COUNT      followed by the dictionary and the draws, as raw bytes
//   open                        starts a pass with an empty table
//   turn THREADS TURN TURNS
//   answer
#include <algorithm>
#include <cstring>
#include <string_view>

#include "driver.h"

// Lets a lookup take a view, so that only a new key is copied into a string.
struct ViewHash : boost::hash<std::string_view> {
  using is_transparent = void;
  using is_avalanching = std::true_type;
};

using Integers = boost::concurrent_flat_set<int32_t>;
using Counts = boost::concurrent_flat_map<std::string, int32_t, ViewHash, std::equal_to<>>;

static size_t width;
static std::vector<char> dictionary;
static std::vector<int32_t> draws;
static std::unique_ptr<Integers> integers;
static std::unique_ptr<Counts> counts;

static void readKeys() {
  size_t range, count;
  std::cin >> width >> range >> count;
  std::cin.ignore();
  dictionary.resize(range * width);
  draws.resize(count);
  std::cin.read(dictionary.data(), dictionary.size());
  std::cin.read(reinterpret_cast<char*>(draws.data()), count * sizeof(int32_t));
  std::printf("null");
}

static void openTables() {
  integers = std::make_unique<Integers>();
  counts = std::make_unique<Counts>();
  std::printf("null");
}

static void addAll(const std::vector<char>& packed) {
  for (size_t at = 0; at < packed.size(); at += width) {
    if (width == sizeof(int32_t)) {
      int32_t key;
      std::memcpy(&key, &packed[at], sizeof key);
      integers->insert(key);
    } else {
      const std::string_view key(&packed[at], width);
      counts->try_emplace_or_visit(key, 1, [](auto& entry) { entry.second++; });
    }
  }
}

static void takeTurn() {
  size_t threads, turn, turns;
  std::cin >> threads >> turn >> turns;
  const auto bound = [&](size_t thread) {
    return draws.size() * (turn * threads + thread) / (turns * threads);
  };
  std::vector<double> times(threads);
  together(threads, [&](int thread, auto pass) {
    std::vector<char> packed;
    for (size_t i = bound(thread); i < bound(thread + 1); i++) {
      const char* key = &dictionary[draws[i] * width];
      packed.insert(packed.end(), key, key + width);
    }
    const double start = pass();
    addAll(packed);
    times[thread] = now() - start;
  });
  const double ms = *std::max_element(times.begin(), times.end());
  std::printf(R"({"ms":%f,"items":%zu})", ms, bound(threads) - bound(0));
}

static void answer() {
  long sum = 0;
  integers->cvisit_all([&](int32_t key) { sum += key; });
  counts->cvisit_all([&](const auto& entry) { sum += long{entry.second} * entry.second; });
  std::printf("[%zu,%ld]", integers->size() + counts->size(), sum);
}

int main() {
  serve([](const std::string& command) {
    if (command == "keys") readKeys();
    else if (command == "open") openTables();
    else if (command == "turn") takeTurn();
    else answer();
  });
}
