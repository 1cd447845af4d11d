/** The programs whose cost under a tool is measured, and the orders that start and stop their load. */
package dev.qtrace.benchmarks.workloads;
