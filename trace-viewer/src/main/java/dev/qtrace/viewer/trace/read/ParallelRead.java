package dev.qtrace.viewer.trace.read;

import dev.qtrace.viewer.trace.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ForkJoinPool;
import java.util.concurrent.ForkJoinTask;
import java.util.function.DoubleConsumer;

/** Reads segments to the size that they had when found. Blocks are parsed on other threads and handed on in order. */
final class ParallelRead {
    /** More parsers than this would only wait for the one thread that takes their records. */
    private static final int PARSERS = Math.min(4, Runtime.getRuntime().availableProcessors());

    private static final long BYTES_AHEAD = 2 * 1024 * 1024;

    private record Pending(ForkJoinTask<ParsedBlock> parsed, int size) {}

    private final Reading reading;
    private final DoubleConsumer progress;
    private final Queue<Pending> pending = new ArrayDeque<>();
    private long bytesAhead;
    private long bytesRead;

    ParallelRead(Reading reading, DoubleConsumer progress) {
        this.reading = reading;
        this.progress = progress;
    }

    void read(List<Segment> segments) {
        long total = segments.stream().mapToLong(Segment::size).sum();
        ForkJoinPool parsers = new ForkJoinPool(PARSERS);
        try {
            for (Segment segment : segments) {
                read(segment, parsers, total);
            }
        } finally {
            parsers.shutdownNow();
        }
        progress.accept(1);
    }

    private void read(Segment segment, ForkJoinPool parsers, long total) {
        try (InputStream raw = upToKnownSize(segment);
                Blocks blocks = new Blocks(segment.file(), raw)) {
            reading.begin(segment);
            for (byte[] next = blocks.next(); next != null; next = blocks.next()) {
                byte[] block = next;
                pending.add(new Pending(parsers.submit(() -> ParsedBlock.of(segment.file(), block)), block.length));
                bytesAhead += block.length;
                while (bytesAhead > BYTES_AHEAD) {
                    handOnOldest();
                }
                progress.accept((double) bytesRead / Math.max(1, total));
            }
            while (!pending.isEmpty()) {
                handOnOldest();
            }
            if (blocks.corrupt()) {
                reading.corrupt();
            }
        } catch (NoSuchFileException e) {
            // The agent deleted its oldest segment meanwhile. The summary reports the gap.
            if (segment.size() == total) {
                throw InputException.cannot("read", segment.file(), e);
            }
        } catch (IOException e) {
            throw InputException.cannot("read", segment.file(), e);
        }
    }

    private void handOnOldest() {
        Pending oldest = pending.remove();
        bytesAhead -= oldest.size();
        reading.accept(oldest.parsed().join());
    }

    private InputStream upToKnownSize(Segment segment) throws IOException {
        InputStream file = Files.newInputStream(segment.file());
        return new BulkInputStream() {
            private long left = segment.size();

            @Override
            public int read(byte[] buffer, int offset, int length) throws IOException {
                int count = left == 0 ? -1 : file.read(buffer, offset, (int) Math.min(length, left));
                left -= Math.max(0, count);
                bytesRead += Math.max(0, count);
                return count;
            }

            /** Before Java 23, gzip goes on to a file's next member only if this is not 0. */
            @Override
            public int available() {
                return (int) Math.min(left, Integer.MAX_VALUE);
            }

            @Override
            public void close() throws IOException {
                file.close();
            }
        };
    }
}
