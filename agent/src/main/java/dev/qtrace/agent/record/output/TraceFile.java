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
    private final String stem;
    private final String suffix;
    private final long maxSize;
    private final ArrayDeque<File> closed = new ArrayDeque<>();

    private File current;
    private OutputStream stream;
    private int segment;
    private long closedBytes;
    private long currentBytes;
    private long unflushedBytes;

    private TraceFile(File first, long maxSize) throws IOException {
        this.first = first;
        this.maxSize = maxSize;
        suffix = suffixOf(first.getName());
        stem = first.getName().substring(0, first.getName().length() - suffix.length());
        removeStaleSegments();
        current = first;
        stream = open(first);
    }

    /** Replaces an earlier trace, but no other file. If another JVM is writing it, adds this one's pid to the name. */
    public static TraceFile create(File requested, long maxSize) throws IOException {
        File file = requested.getAbsoluteFile();
        File directory = file.getParentFile();
        if (directory == null || !directory.isDirectory()) {
            throw new IOException("there is no directory " + directory);
        }
        boolean existed = file.exists();
        if (existed ? isInUse(file) : !file.createNewFile()) {
            String suffix = suffixOf(file.getName());
            String stem = file.getName().substring(0, file.getName().length() - suffix.length());
            file = new File(directory, stem + "-" + ThisJvm.pid() + suffix);
        }
        return new TraceFile(file, maxSize);
    }

    public File path() {
        return first;
    }

    int segment() {
        return segment;
    }

    /** Whether the segment has reached its size, with {@code buffered} bytes still to come. */
    boolean isFull(int buffered) {
        return currentBytes + unflushedBytes + buffered >= maxSize / SEGMENTS;
    }

    /** Empties {@code lines} even if they cannot be written, so that no part of them is written twice. */
    void drain(ByteArrayOutputStream lines) throws IOException {
        try {
            lines.writeTo(stream);
            unflushedBytes += lines.size();
        } finally {
            lines.reset();
        }
    }

    void flush() throws IOException {
        stream.flush();
        currentBytes = stream instanceof GZIPOutputStream ? current.length() : currentBytes + unflushedBytes;
        unflushedBytes = 0;
    }

    void startNextSegment() throws IOException {
        stream.close();
        closed.add(current);
        closedBytes += current.length();
        // A segment ends with a whole record, so it runs over its size. Leave room for that too.
        while (!closed.isEmpty() && closedBytes + 2 * (maxSize / SEGMENTS) > maxSize) {
            File oldest = closed.remove();
            closedBytes -= oldest.length();
            if (!oldest.delete() && oldest.exists()) {
                throw new IOException("cannot delete " + oldest);
            }
        }
        if (closed.isEmpty()) {
            closedBytes = 0;
        }
        segment++;
        current = new File(first.getParentFile(), stem + "." + segment + suffix);
        currentBytes = 0;
        unflushedBytes = 0;
        stream = open(current);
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
        return suffix.endsWith(".gz") ? new GZIPOutputStream(plain, 8192, true) : plain;
    }

    /** An earlier trace's segments would otherwise count against no cap. */
    private void removeStaleSegments() {
        String[] names = first.getAbsoluteFile().getParentFile().list();
        for (String name : names == null ? new String[0] : names) {
            int numberEnd = name.length() - suffix.length();
            if (name.startsWith(stem + ".")
                    && name.endsWith(suffix)
                    && numberEnd > stem.length() + 1
                    && name.substring(stem.length() + 1, numberEnd).matches("[1-9][0-9]*")) {
                File stale = new File(first.getParentFile(), name);
                if (isLaterSegment(stale)) {
                    stale.delete();
                }
            }
        }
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
        byte[] bytes = new byte[HEADER_BYTES];
        try (InputStream plain = new FileInputStream(file);
                InputStream content = file.getName().endsWith(".gz") ? new GZIPInputStream(plain) : plain) {
            String start = new String(bytes, 0, Math.max(content.read(bytes), 0), StandardCharsets.UTF_8);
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
