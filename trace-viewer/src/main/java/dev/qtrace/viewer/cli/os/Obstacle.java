package dev.qtrace.viewer.cli.os;

/**
 * What stands in the way of an attach.
 *
 * @param detail for a thread its process's id, for another group its id, for another program its name, and what is unknown; else empty
 */
public record Obstacle(Kind kind, String detail) {
    public enum Kind {
        /** This process's {@code /proc} describes another pid namespace than the one that its signals go to. */
        FOREIGN_PROC,
        THREAD,
        ENDED,
        OTHER_USER,
        OTHER_GROUP,
        NOT_A_JVM,
        OPEN_J9,
        STOPPED,
        NOT_READY,
        DISABLED,
        SOCKET_DELETED,
        SOCKET_TAKEN,
        UNKNOWN
    }

    Obstacle(Kind kind) {
        this(kind, "");
    }

    /** Whether the process is a running JVM all the same, in which an agent can be at work. */
    public boolean concernsOnlyAnAttach() {
        return switch (kind) {
            case FOREIGN_PROC, THREAD, ENDED, NOT_A_JVM, STOPPED -> false;
            default -> true;
        };
    }
}
