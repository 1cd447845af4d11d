/** Reads the JVM's private fields, and steers its compiler. */
package dev.qtrace.agent.probe.jvm;
