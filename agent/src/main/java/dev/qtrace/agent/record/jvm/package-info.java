/** Asks the JVM about its threads and classes, without waiting for a lock of the application's. */
package dev.qtrace.agent.record.jvm;
