// One implementation's process: a workload comes in on each line, and a sample goes out.
import { createInterface } from 'node:readline';
import { measure } from './measure.mts';
import { type SubjectName, SUBJECTS } from './subjects.mts';
import type { Algorithm, Subject, Workload } from './workloads.mts';

const create = SUBJECTS[process.argv[2] as SubjectName];
const subjects: Partial<Record<Algorithm, Subject>> = {};

for await (const line of createInterface({ input: process.stdin })) {
  const workload = JSON.parse(line) as Workload;
  const subject = (subjects[workload.algorithm] ??= await create(workload.algorithm));
  console.log(JSON.stringify(await measure(subject, workload)));
}
