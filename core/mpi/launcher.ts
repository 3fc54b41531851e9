/** What the program that started this process says about the job. It is known even where MPI cannot start. */

/** The variables of Open MPI, of MPICH's family and of Slurm. Slurm's go last, since a job's script has them too. */
const VARIABLES = [
  { name: "Open MPI's mpirun", rank: "OMPI_COMM_WORLD_RANK", count: "OMPI_COMM_WORLD_SIZE" },
  { name: "MPICH's mpirun", rank: "PMI_RANK", count: "PMI_SIZE" },
  { name: "Slurm's srun", rank: "SLURM_PROCID", count: "SLURM_STEP_NUM_TASKS" },
];

export interface Launch {
  /** What messages call the launcher. */
  readonly name: string;
  readonly rank: number;
  readonly count: number;
}

/** Asking never prompts. */
function variable(name: string): string | undefined {
  return Deno.permissions.querySync({ name: "env", variable: name }).state === "granted"
    ? Deno.env.get(name)
    : undefined;
}

/** It is undefined for a process that no launcher started. */
export function launch(): Launch | undefined {
  const found = VARIABLES.find(({ count }) => variable(count));
  return found && { name: found.name, rank: Number(variable(found.rank) ?? 0), count: Number(variable(found.count)) };
}

let knownRank: number | undefined;

/** MPI knows the rank under any launcher, once it has started. */
export function learnRank(rank: number): void {
  knownRank = rank;
}

/** This process's number among those that `mpirun` started, from 0. Without a launcher it is 0. */
export function mpiRank(): number {
  return knownRank ?? launch()?.rank ?? 0;
}
