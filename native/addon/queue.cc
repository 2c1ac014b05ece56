// The requests that wait, and the jobs that run them.
