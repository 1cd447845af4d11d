package dev.qtrace.agent.record.dumps;

/** A monitor that a platform thread holds. */
final class HeldMonitor {
    final Thread owner;
    final String className;
    final int hash;

    /** The class whose code entered it; empty if unknown. */
    final String enteredIn;

    HeldMonitor(Thread owner, String className, int hash, String enteredIn) {
        this.owner = owner;
        this.className = className;
        this.hash = hash;
        this.enteredIn = enteredIn;
    }
}
