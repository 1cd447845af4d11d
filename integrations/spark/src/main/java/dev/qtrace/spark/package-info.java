/** A Spark job that diagnoses each trace in a folder with the viewer, and writes the results as Parquet. */
package dev.qtrace.spark;
