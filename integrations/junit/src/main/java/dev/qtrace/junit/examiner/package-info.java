/** Internal: what runs in a JVM of its own, with the viewer and its libraries. */
package dev.qtrace.junit.examiner;
