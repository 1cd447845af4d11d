package dev.qtrace.viewer.diagnose.finding;

/** Threads with one stack that are neither known to be idle nor named by a finding, and why, as a clause. */
public record Unknown(ChainStep where, String reason) {}
