package dev.qtrace.viewer.cli.os;

import com.sun.tools.attach.VirtualMachine;
import com.sun.tools.attach.VirtualMachineDescriptor;
import dev.qtrace.viewer.trace.InputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.ToLongFunction;

/** The files that JVMs leave for tools such as jps, unless told not to. */
public final class PerformanceData {
    /** How often one garbage collector has run, and for how long. */
    public record Collector(String name, long runs, Duration time) {}

    private static final int MAGIC = 0xcafec0c0;

    private PerformanceData() {}

    /** The JVM's collectors; none if it keeps no data, or they cannot be read. */
    public static List<Collector> collectors(OsProcess jvm) {
        Map<String, String> counters =
                jvm.performanceData().map(PerformanceData::counters).orElse(Map.of());
        ToLongFunction<String> number = name -> Long.parseLong(counters.getOrDefault(name, "0"));
        double nanosPerTick = 1e9 / number.applyAsLong("sun.os.hrt.frequency");
        return counters.keySet().stream()
                .filter(name -> name.matches("sun\\.gc\\.collector\\.\\d+\\.name"))
                .sorted()
                .map(name -> new Collector(
                        counters.getOrDefault(name, ""),
                        number.applyAsLong(name.replace(".name", ".invocations")),
                        Duration.ofNanos((long) (number.applyAsLong(name.replace(".name", ".time")) * nanosPerTick))))
                .toList();
    }

    /**
     * The file's header has the byte order at 4, the first entry's offset at 24 and the number of entries at 28. An
     * entry has its length at 0, its name's offset at 4, its type at 12 (J for a long, else text), and its value's
     * offset at 16.
     */
    private static Map<String, String> counters(Path file) {
        Map<String, String> counters = new HashMap<>();
        try {
            ByteBuffer data = ByteBuffer.wrap(Files.readAllBytes(file));
            if (data.getInt(0) != MAGIC) {
                return Map.of();
            }
            data.order(data.get(4) == 0 ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN);
            int entry = data.getInt(24);
            for (int left = data.getInt(28); left > 0; left--) {
                int value = entry + data.getInt(entry + 16);
                counters.put(
                        text(data, entry + data.getInt(entry + 4)),
                        data.get(entry + 12) == 'J' ? Long.toString(data.getLong(value)) : text(data, value));
                entry += data.getInt(entry);
            }
            return counters;
        } catch (IOException | IndexOutOfBoundsException e) {
            return Map.of();
        }
    }

    private static String text(ByteBuffer data, int start) {
        StringBuilder text = new StringBuilder();
        for (int index = start; data.get(index) != 0; index++) {
            text.append((char) (data.get(index) & 0xff));
        }
        return text.toString();
    }

    /** The JVMs whose data say that they accept an attach, each with its main class and arguments. */
    public static Map<Long, String> attachableJvms() {
        requireAttachModule();
        Map<Long, String> jvms = new HashMap<>();
        for (VirtualMachineDescriptor jvm : VirtualMachine.list()) {
            if (jvm.id().matches("\\d+")) {
                jvms.put(Long.parseLong(jvm.id()), jvm.displayName());
            }
        }
        return jvms;
    }

    public static void requireAttachModule() {
        if (ModuleLayer.boot().findModule("jdk.attach").isEmpty()) {
            throw new InputException("attaching needs a JDK, and " + System.getProperty("java.home")
                    + " has no jdk.attach module; run qtrace on a JDK");
        }
    }
}
