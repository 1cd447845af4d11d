package dev.qtrace.agent.record.output;

import dev.qtrace.agent.record.jvm.ThisJvm;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;

/**
 * The trace on disk: a series of segments whose total stays under a cap. It uses plain streams, because an interrupt
 * closes a channel, and because opening one settles the JVM's network settings before the application can.
 */
public final class TraceFile {
    private static final int SEGMENTS = 8;
    private static final String HEADER_START = "{\"type\":\"header\"";
    private static final int HEADER_BYTES = 2048;

    private final File first;
    private final long maxSize;

    /** The segments that are on disk, the current one first. */
    private final ArrayDeque<File> segments = new ArrayDeque<>();

    private OutputStream stream;
    private int segment;

    /** The size of the current segment. What has yet to be flushed counts as uncompressed. */
    private long bytes;

    private TraceFile(File first, long maxSize) throws IOException {
        this.first = first;
        this.maxSize = maxSize;
        removeStaleSegments();
        stream = open(first);
    }

    /** Replaces an earlier trace, but no other file. If another JVM is writing it, adds this one's pid to the name. */
    public static TraceFile create(File requested, long maxSize) throws IOException {
        File file = requested.getAbsoluteFile();
        File directory = file.getParentFile();
        if (directory == null || !directory.isDirectory()) {
            throw new IOException("there is no directory " + directory);
        }
        boolean inUse = file.exists() ? isInUse(file) : !file.createNewFile();
        return new TraceFile(inUse ? beside(file, "-" + ThisJvm.pid()) : file, maxSize);
    }

    public File path() {
        return first;
    }

    int segment() {
        return segment;
    }

    /** Whether the segment has reached its size, with {@code buffered} bytes still to come. */
    boolean isFull(int buffered) {
        return bytes + buffered >= maxSize / SEGMENTS;
    }

    /** Empties {@code lines} even if they cannot be written, so that no part of them is written twice. */
    void drain(ByteArrayOutputStream lines) throws IOException {
        try {
            lines.writeTo(stream);
            bytes += lines.size();
        } finally {
            lines.reset();
        }
    }

    void flush() throws IOException {
        stream.flush();
        bytes = stream instanceof GZIPOutputStream ? segments.getFirst().length() : bytes;
    }

    void startNextSegment() throws IOException {
        stream.close();
        // A segment ends with a whole record, so it runs over its size. Leave room for that too.
        long total = 2 * (maxSize / SEGMENTS);
        for (File closed : new ArrayList<>(segments)) {
            total += closed.length();
            if (total > maxSize) {
                segments.remove(closed);
                if (!closed.delete() && closed.exists()) {
                    throw new IOException("cannot delete " + closed);
                }
            }
        }
        segment++;
        bytes = 0;
        stream = open(beside(first, "." + segment));
    }

    public void close() throws IOException {
        stream.close();
    }

    private OutputStream open(File file) throws IOException {
        if (!file.createNewFile()) {
            firstLineOf(file);
        }
        boolean restricted = file.setReadable(false, false) && file.setWritable(false, false);
        if (restricted && !(file.setReadable(true) && file.setWritable(true))) {
            throw new IOException("cannot set the permissions of " + file);
        }
        OutputStream plain = new FileOutputStream(file);
        segments.addFirst(file);
        return file.getName().endsWith(".gz") ? new GZIPOutputStream(plain, 8192, true) : plain;
    }

    /** An earlier trace's segments would otherwise count against no cap. */
    private void removeStaleSegments() {
        String name = first.getName();
        Pattern names = Pattern.compile(Pattern.quote(stemOf(name)) + "\\.[1-9][0-9]*" + Pattern.quote(suffixOf(name)));
        File[] neighbours = first.getParentFile().listFiles();
        for (File file : neighbours == null ? new File[0] : neighbours) {
            if (names.matcher(file.getName()).matches() && isLaterSegment(file)) {
                file.delete();
            }
        }
    }

    /** The file with the same name, but for an addition before its suffix. */
    private static File beside(File file, String addition) {
        return new File(file.getParentFile(), stemOf(file.getName()) + addition + suffixOf(file.getName()));
    }

    private static String stemOf(String name) {
        return name.substring(0, name.length() - suffixOf(name).length());
    }

    /** A first segment with a number in its name is a trace of its own, as with {@code out=x.%p.jsonl}. */
    private static boolean isLaterSegment(File file) {
        try {
            String header = firstLineOf(file);
            return !header.isEmpty() && !field(header, "segment").equals("0");
        } catch (IOException notATrace) {
            return false;
        }
    }

    private static boolean isInUse(File file) throws IOException {
        String pid = field(firstLineOf(file), "pid");
        if (!pid.matches("\\d+") || pid.equals(Long.toString(ThisJvm.pid()))) {
            return false;
        }
        return new File("/proc/self").exists()
                ? new File("/proc/" + pid + "/fd/0").exists()
                : System.currentTimeMillis() - file.lastModified() < 3000;
    }

    /** The text of a field that holds no comma; empty if the header lacks it. */
    public static String field(String header, String name) {
        Matcher value = Pattern.compile("\"" + name + "\":\"?([^\",}]*)").matcher(header);
        return value.find() ? value.group(1) : "";
    }

    /** The header of an existing trace. Refuses any other file that is not empty. */
    public static String firstLineOf(File file) throws IOException {
        if (!file.isFile()) {
            throw new IOException(file + " is not a regular file");
        }
        if (file.length() == 0) {
            return "";
        }
        byte[] buffer = new byte[HEADER_BYTES];
        try (InputStream plain = new FileInputStream(file);
                InputStream content = file.getName().endsWith(".gz") ? new GZIPInputStream(plain) : plain) {
            String start = new String(buffer, 0, Math.max(content.read(buffer), 0), StandardCharsets.UTF_8);
            if (!start.startsWith(HEADER_START)) {
                throw new IOException(file + " exists and is not a trace");
            }
            return start.split("\n", 2)[0];
        }
    }

    /** As {@code .jsonl} or {@code .jsonl.gz}. */
    public static String suffixOf(String name) {
        String compression = name.endsWith(".gz") ? ".gz" : "";
        String rest = name.substring(0, name.length() - compression.length());
        int dot = rest.lastIndexOf('.');
        return (dot > 0 ? rest.substring(dot) : "") + compression;
    }
}
