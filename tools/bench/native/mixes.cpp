// Runs the mixes on oneTBB (-DTBB), libcuckoo (-DCUCKOO) or Boost (-DBOOST), with the same keys
// and choices as src/mixes/operations.ts. Only Boost takes strings.
//
//   load STRINGS RANGE FILLED CAPACITY
//   run THREADS MS OPERATIONS LOOKUPS% ADDS% SEED     (OPERATIONS 0: run for MS)
//   census SWEEP
#include <charconv>
#include <cmath>

#include "driver.h"

constexpr uint32_t GOLDEN = 0x9e3779b1;
constexpr int BATCH = 512;

// Every key of the range, or none where a key is its own index.
static std::vector<std::string> strings;

// TBB and libcuckoo keep their default hash, the identity: on a dense range of keys it never collides.
#ifdef TBB
#include <tbb/concurrent_hash_map.h>
struct Table {
  tbb::concurrent_hash_map<int32_t, char> map;
  explicit Table(size_t capacity) : map(capacity) {}
  // Neither call takes an accessor, which would lock the entry as well as its bucket.
  bool has(int32_t key) const { return map.count(key); }
  bool add(int32_t key) { return map.insert({key, 0}); }
  bool remove(int32_t key) { return map.erase(key); }
  size_t size() const { return map.size(); }
};
#elif defined(CUCKOO)
#include <libcuckoo/cuckoohash_map.hh>
struct Table {
  libcuckoo::cuckoohash_map<int32_t, char> map;
  explicit Table(size_t capacity) : map(capacity) {}
  bool has(int32_t key) const { return map.contains(key); }
  bool add(int32_t key) { return map.insert(key, 0); }
  bool remove(int32_t key) { return map.erase(key); }
  size_t size() const { return map.size(); }
};
#else
struct Table {
  const bool plain = strings.empty();
  boost::concurrent_flat_set<int32_t> integers;
  boost::concurrent_flat_set<std::string> texts;
  explicit Table(size_t capacity) : integers(plain ? capacity : 0), texts(plain ? 0 : capacity) {}
  bool has(int32_t key) const { return plain ? integers.contains(key) : texts.contains(strings[key]); }
  bool add(int32_t key) { return plain ? integers.insert(key) : texts.insert(strings[key]); }
  bool remove(int32_t key) { return plain ? integers.erase(key) : texts.erase(strings[key]); }
  size_t size() const { return integers.size() + texts.size(); }
};
#endif

struct Trial {
  int threads;
  double ms, operations, lookups, adds;
  uint32_t seed;
};

struct Tally {
  double start = 0, end = 0;
  long operations = 0, lookups = 0, hits = 0, added = 0, removed = 0;
};

static std::unique_ptr<Table> table;
static int32_t range;

static uint32_t nextRandom(uint32_t state) {
  state ^= state << 13;
  state ^= state >> 17;
  return state ^ (state << 5);
}

static std::string stringKey(uint32_t index) {
  char text[16] = "k:";
  return {text, std::to_chars(text + 2, std::end(text), index * GOLDEN, 36).ptr};
}

static void load() {
  bool ofStrings;
  size_t wanted, capacity;
  std::cin >> ofStrings >> range >> wanted >> capacity;
  strings.clear();
  for (int32_t key = 0; ofStrings && key < range; key++) strings.push_back(stringKey(key));
  table.reset();
  table = std::make_unique<Table>(capacity);
  uint32_t random = GOLDEN;
  for (int32_t key = 0; wanted > 0; key++) {
    random = nextRandom(random);
    if ((random >> 1) * 0x1p-31 * (range - key) >= wanted) continue;
    table->add(key);
    wanted--;
  }
  std::printf("null");
}

static Tally work(const Trial& trial, int thread, double start) {
  Table& shared = *table;
  const uint64_t keys = range;
  const uint32_t lookupsBelow = std::lround(trial.lookups / 100 * 65536);
  const uint32_t addsBelow = std::lround((trial.lookups + trial.adds) / 100 * 65536);
  uint32_t random = (trial.seed * 1024 + thread + 1) * GOLDEN;
  Tally tally{start};
  do {
    for (int i = 0; i < BATCH; i++) {
      random = nextRandom(random);
      const int32_t key = (random >> 1) * keys >> 31;
      const uint32_t choice = random * GOLDEN >> 16;
      if (choice < lookupsBelow) {
        tally.lookups++;
        tally.hits += shared.has(key);
      } else if (choice < addsBelow) {
        tally.added += shared.add(key);
      } else {
        tally.removed += shared.remove(key);
      }
    }
    tally.operations += BATCH;
    tally.end = now();
  } while (trial.operations > 0 ? tally.operations < trial.operations / trial.threads
                                : tally.end < start + trial.ms);
  return tally;
}

static void run() {
  Trial trial;
  std::cin >> trial.threads >> trial.ms >> trial.operations >> trial.lookups >> trial.adds >>
      trial.seed;
  std::vector<Tally> tallies(trial.threads);
  together(trial.threads, [&](int thread, auto pass) { tallies[thread] = work(trial, thread, pass()); });
  char before = '[';
  for (const Tally& t : tallies) {
    std::printf(R"(%c{"start":%f,"end":%f,"operations":%ld,"lookups":%ld,)"
                R"("hits":%ld,"added":%ld,"removed":%ld})",
                before, t.start, t.end, t.operations, t.lookups, t.hits, t.added, t.removed);
    before = ',';
  }
  std::printf("]");
}

static void census() {
  bool sweep;
  std::cin >> sweep;
  std::printf(R"({"size":%zu)", table->size());
  if (sweep) {
    long found = 0;
    for (int32_t key = 0; key < range; key++) found += table->has(key);
    std::printf(R"(,"found":%ld)", found);
  }
  std::printf("}");
}

int main() {
  serve([](const std::string& command) {
    if (command == "load") load();
    else if (command == "run") run();
    else census();
  });
}
