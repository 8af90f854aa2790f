/** An error as plain data, since a thrown one loses its path on the way out of a worker. */
export interface Fault {
  message: string;
  path?: string;
}

export type Outcome<Result> = { result: Result; fault?: undefined } | { result?: undefined; fault: Fault };

export function faultOf(error: unknown): Fault {
  return error instanceof Error ? { message: error.message, path: (error as Fault).path } : { message: String(error) };
}

export async function outcomeOf<Result>(work: () => Promise<Result>): Promise<Outcome<Result>> {
  try {
    return { result: await work() };
  } catch (error) {
    return { fault: faultOf(error) };
  }
}
