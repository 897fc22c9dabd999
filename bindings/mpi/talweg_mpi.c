/* The core's hooks for several processes, filled in with MPI. */
#include <limits.h>
#include <stdlib.h>
#include <talweg/talweg_mpi.h>

typedef struct {
  MPI_Comm communicator;
  MPI_Op combine;
  MPI_Datatype message; /* of message_length doubles, so that MPI never combines a part of one */
  int message_length;
  double *buffer;
} Link;

static int mpi_is_running(void) {
  int initialized = 0, finalized = 0;
  MPI_Initialized(&initialized);
  MPI_Finalized(&finalized);
  return initialized && !finalized;
}

/* A message holds its count of sums, the sums, and the maxima. Both operations commute to the last
 * bit, so the ranks agree in whichever order each meets its partner. */
static void combine(void *from, void *into, int *count, MPI_Datatype *type) {
  const double *a = from;
  double *b = into;
  int bytes = 0;
  MPI_Type_size(*type, &bytes);
  const int length = bytes / (int)sizeof(double);
  for (int k = 0; k < *count; ++k, a += length, b += length) {
    const int sums = (int)a[0];
    for (int i = 1; i <= sums; ++i) b[i] += a[i];
    for (int i = sums + 1; i < length; ++i) {
      b[i] = (a[i] > b[i] || a[i] != a[i] ? a[i] : b[i]) + 0.0; /* NaN wins, and -0 becomes 0 */
    }
  }
}

static int resize_message(Link *link, int length) {
  double *buffer = realloc(link->buffer, (size_t)length * sizeof(double));
  if (buffer == NULL) return 1;
  link->buffer = buffer;
  link->message_length = length;
  if (link->message != MPI_DATATYPE_NULL) MPI_Type_free(&link->message);
  return MPI_Type_contiguous(length, MPI_DOUBLE, &link->message) != MPI_SUCCESS ||
         MPI_Type_commit(&link->message) != MPI_SUCCESS;
}

/* Sums and maxima travel together, in one round of messages. */
static int reduce(int sums, int maxima, double *values, void *user) {
  Link *link = user;
  const int count = sums + maxima;
  if (!mpi_is_running()) return 1;
  if (link->message_length != count + 1 && resize_message(link, count + 1) != 0) return 1;
  link->buffer[0] = sums;
  for (int i = 0; i < count; ++i) link->buffer[i + 1] = values[i];
  const int error = MPI_Allreduce(MPI_IN_PLACE, link->buffer, 1, link->message, link->combine,
                                  link->communicator);
  for (int i = 0; i < count; ++i) values[i] = link->buffer[i + 1];
  return error != MPI_SUCCESS;
}

static int gather(int64_t count, const double *mine, double *all, void *user) {
  const Link *link = user;
  return !mpi_is_running() || count > INT_MAX ||
         MPI_Allgather(mine, (int)count, MPI_DOUBLE, all, (int)count, MPI_DOUBLE,
                       link->communicator) != MPI_SUCCESS;
}

/* A solver may outlive MPI_Finalize, which has then freed the handles. */
static void release(void *user) {
  Link *link = user;
  if (mpi_is_running()) {
    if (link->message != MPI_DATATYPE_NULL) MPI_Type_free(&link->message);
    if (link->combine != MPI_OP_NULL) MPI_Op_free(&link->combine);
    if (link->communicator != MPI_COMM_NULL) MPI_Comm_free(&link->communicator);
  }
  free(link->buffer);
  free(link);
}

static int join(talweg_solver *solver, MPI_Comm communicator, int splits) {
  if (solver == NULL) return TALWEG_ERROR_ARGUMENT;
  if (communicator == MPI_COMM_NULL) {
    return splits ? talweg_solver_split_variables(solver, NULL, NULL, NULL)
                  : talweg_solver_share_evaluations(solver, 0, 1, NULL, NULL, NULL);
  }
  if (!mpi_is_running()) return TALWEG_ERROR_STATE;
  int is_inter = 0, rank = 0, ranks = 0;
  if (MPI_Comm_test_inter(communicator, &is_inter) != MPI_SUCCESS || is_inter) {
    return TALWEG_ERROR_ARGUMENT;
  }
  MPI_Comm_rank(communicator, &rank);
  MPI_Comm_size(communicator, &ranks);

  Link *link = malloc(sizeof *link);
  if (link == NULL) return TALWEG_ERROR_MEMORY;
  *link = (Link){MPI_COMM_NULL, MPI_OP_NULL, MPI_DATATYPE_NULL, 0, NULL};
  int status = TALWEG_ERROR_MEMORY;
  if (MPI_Comm_dup(communicator, &link->communicator) == MPI_SUCCESS &&
      MPI_Op_create(combine, 1, &link->combine) == MPI_SUCCESS) {
    status = splits ? talweg_solver_split_variables(solver, reduce, release, link)
                    : talweg_solver_share_evaluations(solver, rank, ranks, gather, release, link);
  }
  if (status != TALWEG_OK) release(link);
  return status;
}

int talweg_mpi_share_evaluations(talweg_solver *solver, MPI_Comm communicator) {
  return join(solver, communicator, 0);
}

int talweg_mpi_split_variables(talweg_solver *solver, MPI_Comm communicator) {
  return join(solver, communicator, 1);
}

int talweg_mpi_share_evaluations_fortran(talweg_solver *solver, MPI_Fint communicator) {
  return mpi_is_running() ? join(solver, MPI_Comm_f2c(communicator), 0) : TALWEG_ERROR_STATE;
}

int talweg_mpi_split_variables_fortran(talweg_solver *solver, MPI_Fint communicator) {
  return mpi_is_running() ? join(solver, MPI_Comm_f2c(communicator), 1) : TALWEG_ERROR_STATE;
}
