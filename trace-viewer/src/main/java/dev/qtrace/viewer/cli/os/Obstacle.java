package dev.qtrace.viewer.cli.os;

/**
 * What stands in the way of an attach.
 *
 * @param detail for a thread its process's id, for another program its name, and what is unknown; else empty
 */
public record Obstacle(Kind kind, String detail) {
    public enum Kind {
        /** This process's {@code /proc} describes another pid namespace than the one that its signals go to. */
        FOREIGN_PROC,
        THREAD,
        ENDED,
        OTHER_USER,
        NOT_A_JVM,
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
}
