// The requests that wait, and the jobs that run them. lib/async/queue.ts decides which run
