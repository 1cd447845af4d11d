package dev.qtrace.viewer.facts;

import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The other end of a socket.
 *
 * @param accepted it connected to this JVM, whose port this is
 * @param self it is a port on which this JVM listens
 * @param connectionsHere if the peer is this JVM, the connections that it has on that port; else 0
 */
public record Peer(int ordinal, int port, boolean accepted, boolean self, int connectionsHere) {
    /** The one peer to which these calls go, as far as that is known. Empty if there are several. */
    public static Optional<Peer> calledBy(List<Activity> calls) {
        List<Peer> peers =
                calls.stream().flatMap(call -> Stream.ofNullable(call.peer())).toList();
        return peers.stream()
                .findFirst()
                .filter(one -> !one.accepted && peers.stream().allMatch(other -> other.ordinal == one.ordinal));
    }

    /** {@code port 5432}. */
    public String words() {
        return "port " + port + (self ? " of this JVM" : "");
    }
}
