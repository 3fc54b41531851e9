/**
 * The few MPI calls that a run needs, behind plain C types. MPI's own types differ between its libraries, so the user's
 * `mpicc` compiles this. Every call that waits does so in one loop, which spins at first and then sleeps.
 */

/** The kinds of call that a roll call can announce. `end` must be the largest. */
export const CALLS = { largest: 1, sum: 2, gather: 3, gatherAtFirst: 4, exchange: 5, meet: 6, end: 7 } as const;

export const SHIM = String.raw`
#define _GNU_SOURCE
#include <dlfcn.h>
#include <mpi.h>
#include <sched.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static MPI_Request *requests;
static int pending, room, rank, orderly;
static double spinning;

static MPI_Request *next_request(void) {
  if (pending == room) requests = realloc(requests, (room = 2 * room + 16) * sizeof *requests);
  return &requests[pending++];
}

int undula_progress(void) {
  int done;
  MPI_Testall(pending, requests, &done, MPI_STATUSES_IGNORE);
  if (done) pending = 0;
  return done;
}

void undula_spin_for(double seconds) {
  spinning = seconds;
}

void undula_wait(void) {
  for (double start = MPI_Wtime(); !undula_progress();) {
    double waited = MPI_Wtime() - start;
    if (waited > spinning) usleep(waited > 0.1 ? 1000 : 1);
  }
}

void undula_reduce(double *numbers, int count, int is_sum) {
  MPI_Iallreduce(MPI_IN_PLACE, numbers, count, MPI_DOUBLE, is_sum ? MPI_SUM : MPI_MAX, MPI_COMM_WORLD, next_request());
}

void undula_gather(char *own, char *all, int *lengths, int *starts, int to_all) {
  MPI_Request *request = next_request();
  if (to_all) MPI_Iallgatherv(own, lengths[rank], MPI_BYTE, all, lengths, starts, MPI_BYTE, MPI_COMM_WORLD, request);
  else MPI_Igatherv(own, lengths[rank], MPI_BYTE, all, lengths, starts, MPI_BYTE, 0, MPI_COMM_WORLD, request);
}

void undula_swap(int partner, double *outgoing, int sent, double *incoming, int received) {
  MPI_Irecv(incoming, received, MPI_DOUBLE, partner, 0, MPI_COMM_WORLD, next_request());
  MPI_Isend(outgoing, sent, MPI_DOUBLE, partner, 0, MPI_COMM_WORLD, next_request());
}

void undula_abort(void) {
  /* A launcher may drop the last words of a rank that aborts at once. */
  usleep(200000);
  MPI_Abort(MPI_COMM_WORLD, 1);
}

/* glibc keeps what has been freed for later, unless it is told otherwise. */
void undula_trim(void) {
#ifdef __GLIBC__
  int malloc_trim(size_t);
  malloc_trim(0);
#endif
}

void undula_expect_end(int expected) {
  orderly = expected;
}

/* MPICH reports success if a rank just ends, and the others would wait for ever. So any unexpected end aborts. */
static void leave(void) {
  if (!orderly) undula_abort();
  double roll_call[3] = {0, ${CALLS.end}, -${CALLS.end}};
  undula_reduce(roll_call, 3, 0);
  undula_wait();
  if (roll_call[0] || roll_call[2] != -${CALLS.end}) {
    fprintf(stderr, "error: Rank %d has ended while others still need it. Every rank must make the same calls\n", rank);
    undula_abort();
  }
  MPI_Finalize();
}

/* MPI's own modules look for its symbols, and leave() runs after Deno has closed its libraries. */
static void keep_loaded(void *function) {
  Dl_info library;
  if (dladdr(function, &library)) dlopen(library.dli_fname, RTLD_NOW | RTLD_GLOBAL | RTLD_NODELETE);
}

static int first_core(void) {
#ifdef __linux__
  cpu_set_t cores;
  if (sched_getaffinity(0, sizeof cores, &cores)) return 0;
  for (int core = 0; core < CPU_SETSIZE; core++) if (CPU_ISSET(core, &cores)) return core;
#endif
  return 0;
}

/* It gives this rank, the count of ranks and the first core that this one may use, and the machine's name. */
void undula_start(int *place, char *machine) {
  int level, length;
  keep_loaded(MPI_Init_thread);
  keep_loaded(undula_start);
  MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &level);
  atexit(leave);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  place[0] = rank;
  MPI_Comm_size(MPI_COMM_WORLD, &place[1]);
  place[2] = first_core();
  MPI_Get_processor_name(machine, &length);
}
`;

export const SYMBOLS = {
  undula_start: { parameters: ["buffer", "buffer"], result: "void" },
  undula_reduce: { parameters: ["buffer", "i32", "i32"], result: "void" },
  undula_gather: { parameters: ["buffer", "buffer", "buffer", "buffer", "i32"], result: "void" },
  undula_swap: { parameters: ["i32", "buffer", "i32", "buffer", "i32"], result: "void" },
  undula_progress: { parameters: [], result: "i32" },
  undula_wait: { parameters: [], result: "void" },
  undula_spin_for: { parameters: ["f64"], result: "void" },
  undula_expect_end: { parameters: ["i32"], result: "void" },
  undula_trim: { parameters: [], result: "void" },
  undula_abort: { parameters: [], result: "void" },
} as const satisfies Deno.ForeignLibraryInterface;

/** The shim's functions. All but `undula_wait` return at once, so their arrays must stay where they are until then. */
export type Shim = Record<keyof typeof SYMBOLS, (...values: (number | ArrayBufferView)[]) => unknown>;
