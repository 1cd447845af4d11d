/** Runs the workloads in JVMs with and without the agent, and compares them. */
package dev.qtrace.benchmarks.overhead;
