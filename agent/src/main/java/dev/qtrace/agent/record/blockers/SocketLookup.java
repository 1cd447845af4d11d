package dev.qtrace.agent.record.blockers;

import dev.qtrace.agent.probe.control.Tracing;
import dev.qtrace.agent.probe.jvm.JdkField;
import dev.qtrace.agent.record.jvm.Lookup;
import dev.qtrace.agent.record.jvm.ThisJvm;
import java.io.BufferedReader;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.RandomAccessFile;
import java.lang.ref.WeakReference;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Finds the other end of the TCP socket on which each of some threads is blocked, from Linux's files about this process.
 * It needs no probe, so it serves a call that began before an attach too.
 *
 * <p>A blocked platform thread is the task in {@code /proc} that has used exactly its CPU time, and the first argument of
 * that task's system call gives the socket's descriptor. A virtual thread is registered under its descriptor with a poller.
 *
 * <p>The JDK's file system classes are not loaded ahead, since that would settle its network settings before the application
 * can. By the time that a thread waits on a socket, they are settled.
 */
final class SocketLookup extends Lookup {
    private static final String ESTABLISHED = "01";
    private static final String LISTENING = "0A";

    /** Linux writes an IPv4 address in an IPv6 socket with this before it. */
    private static final String MAPPED = "0000000000000000FFFF0000";

    /** The time that it took. */
    long nanos;

    private final List<Call> calls;

    /** Each socket's inode, by its descriptor. */
    private final Map<String, String> inodes = new HashMap<>();

    /** The local and the remote end of each socket, as {@code address:port} in hexadecimal, by its inode. */
    private final Map<String, String[]> ends = new HashMap<>();

    private final Set<String> listening = new HashSet<>();

    /** The established connections to each local end that listens, those that await their accept included. */
    private final Map<String, Integer> connections = new HashMap<>();

    SocketLookup(List<Call> calls) {
        this.calls = calls;
    }

    @Override
    protected void run(@Nullable Class<?> unused) throws IOException {
        long start = Tracing.now();
        try {
            readDescriptors();
            readSockets("/proc/self/net/tcp");
            readSockets("/proc/self/net/tcp6");
            Map<String, String> tasks = tasksByCpuTime();
            IdentityHashMap<Object, Object> polled = descriptorsOfVirtualThreads();
            for (Call call : calls) {
                String task = tasks.get(Long.toString(call.cpuNanos));
                Object descriptor = task != null ? descriptorOf(task, call.cpuNanos) : polled.get(call.thread.get());
                String[] socket = ends.get(inodes.get(String.valueOf(descriptor)));
                if (socket != null) {
                    describe(call, socket[0], socket[1]);
                }
            }
        } finally {
            nanos = Tracing.now() - start;
        }
    }

    private void describe(Call call, String local, String remote) {
        call.accepted = listensOn(local);
        call.self = !call.accepted && addressOf(local).equals(addressOf(remote)) && listensOn(remote);
        call.connections = call.self ? connections.getOrDefault(remote, 0) : 0;
        call.port = Integer.parseInt(portOf(call.accepted ? local : remote), 16);
        call.peer = addressOf(remote) + (call.accepted ? "<" : ">") + call.port;
    }

    private boolean listensOn(String end) {
        return listening.contains(end) || listening.contains(portOf(end));
    }

    private void readDescriptors() {
        for (String descriptor : list("/proc/self/fd")) {
            try {
                String target = Files.readSymbolicLink(Paths.get("/proc/self/fd", descriptor))
                        .toString();
                if (target.startsWith("socket:[")) {
                    inodes.put(descriptor, target.substring("socket:[".length(), target.length() - 1));
                }
            } catch (IOException closed) {
                // It was closed after the listing.
            }
        }
    }

    /** The table has every socket of the network namespace, the listening ones first. A row's columns 1, 2, 3 and 9 are its ends, state and inode. */
    private void readSockets(String table) throws IOException {
        if (!new File(table).exists()) {
            return;
        }
        Pattern spaces = Pattern.compile(" +");
        Set<String> own = new HashSet<>(inodes.values());
        try (BufferedReader rows =
                new BufferedReader(new InputStreamReader(new FileInputStream(table), StandardCharsets.UTF_8))) {
            for (String row = rows.readLine(); row != null; row = rows.readLine()) {
                String[] columns = spaces.split(row.trim(), 11);
                String local = columns[1].replace(MAPPED, "");
                if (columns[3].equals(ESTABLISHED) && listensOn(local)) {
                    connections.put(local, connections.getOrDefault(local, 0) + 1);
                }
                if (own.contains(columns[9])) {
                    if (!columns[3].equals(LISTENING)) {
                        ends.put(columns[9], new String[] {local, columns[2].replace(MAPPED, "")});
                    } else {
                        listening.add(addressOf(local).replace("0", "").isEmpty() ? portOf(local) : local);
                    }
                }
            }
        }
    }

    private static Map<String, String> tasksByCpuTime() {
        Map<String, String> tasks = new HashMap<>();
        for (String task : list("/proc/self/task")) {
            tasks.put(word(task, "schedstat", 0), task);
        }
        return tasks;
    }

    /** The argument of a read, write or connect is the descriptor. That of a poll is the address at which it stands. */
    private static @Nullable Long descriptorOf(String task, long cpuNanos) {
        String argument = word(task, "syscall", 1);
        long value = argument.startsWith("0x") ? Long.parseUnsignedLong(argument.substring(2), 16) : -1;
        if (value > Integer.MAX_VALUE) {
            // Through the file, an address that has gone is an error and no crash.
            try (RandomAccessFile memory = new RandomAccessFile("/proc/self/mem", "r")) {
                memory.seek(value);
                int bigEndian = memory.readInt();
                value = ByteOrder.nativeOrder() == ByteOrder.BIG_ENDIAN ? bigEndian : Integer.reverseBytes(bigEndian);
            } catch (IOException unreadable) {
                return null;
            }
        }
        return word(task, "schedstat", 0).equals(Long.toString(cpuNanos)) ? value : null;
    }

    private static IdentityHashMap<Object, Object> descriptorsOfVirtualThreads() {
        Object pollers = JdkField.POLLERS.constant();
        IdentityHashMap<Object, Object> descriptors = new IdentityHashMap<>();
        for (Object array : Arrays.asList(
                JdkField.READ_POLLERS.of(pollers),
                JdkField.WRITE_POLLERS.of(pollers),
                JdkField.READ_POLLERS_OF_21.constant(),
                JdkField.WRITE_POLLERS_OF_21.constant())) {
            for (Object poller : array == null ? new Object[0] : (Object[]) array) {
                Object threads = JdkField.POLLED_THREADS.of(poller);
                if (threads instanceof ConcurrentHashMap) {
                    for (Map.Entry<?, ?> entry : ((Map<?, ?>) threads).entrySet()) {
                        descriptors.put(entry.getValue(), entry.getKey());
                    }
                }
            }
        }
        return descriptors;
    }

    private static String word(String task, String file, int index) {
        String[] words = ThisJvm.read("/proc/self/task/" + task + "/" + file, new byte[256])
                .split(" ", -1);
        return index < words.length ? words[index] : "";
    }

    private static String[] list(String folder) {
        String[] names = new File(folder).list();
        return names == null ? new String[0] : names;
    }

    private static String addressOf(String end) {
        return end.substring(0, end.indexOf(':'));
    }

    private static String portOf(String end) {
        return end.substring(end.indexOf(':') + 1);
    }

    /** One thread's call, and the answer. */
    static final class Call {
        final WeakReference<Thread> thread;
        final long cpuNanos;

        /** Equal for calls to one peer; null if unknown. */
        @Nullable
        String peer;

        int port;
        int connections;
        boolean accepted;
        boolean self;

        Call(WeakReference<Thread> thread, long cpuNanos) {
            this.thread = thread;
            this.cpuNanos = cpuNanos;
        }
    }
}
