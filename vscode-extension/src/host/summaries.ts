// One line on the result of a command. The server leaves that to a client that draws.

import type { CheckResult, Diagnosis } from "../shared/protocol";
import { count } from "../shared/text";

export function summariseDiagnosis({ faults }: Diagnosis): string {
  return faults
    .map(({ fault, verdict, delay }) => {
      const words = `${fault}: ${verdict.replace("-", " ")}`;
      if (verdict !== "diagnosable" || delay === null) return words;
      return delay === "unbounded" ? `${words}, with no bound on the delay` : `${words} within ${delay}`;
    })
    .join("; ");
}

export function summariseCheck({ files }: CheckResult): string {
  const problems = files
    .flatMap(({ diagnostics }) => diagnostics)
    .filter(({ severity }) => severity === "error" || severity === "warning");
  return problems.length === 0 ? "No errors or warnings." : `The checks found ${count(problems.length, "problem")}.`;
}
