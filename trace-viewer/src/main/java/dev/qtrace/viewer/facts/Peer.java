package dev.qtrace.viewer.facts;

/**
 * The other end of a socket.
 *
 * @param accepted it connected to this JVM, whose port this is
 * @param self it is a port on which this JVM listens
 * @param connectionsHere if the peer is this JVM, the connections that it has on that port; else 0
 */
public record Peer(int ordinal, int port, boolean accepted, boolean self, int connectionsHere) {
    /** {@code port 5432 of peer 2}. */
    public String words() {
        return "port " + port + " of " + (self ? "this JVM" : "peer " + ordinal);
    }
}
