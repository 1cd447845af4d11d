/** Internal: starts qtrace's agent in the tests' JVM, and the examiner beside it. */
package dev.qtrace.junit.recording;
