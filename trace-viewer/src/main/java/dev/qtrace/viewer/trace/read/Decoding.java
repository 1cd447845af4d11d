package dev.qtrace.viewer.trace.read;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.zip.GZIPInputStream;
import java.util.zip.ZipException;

/** Turns a file's bytes into plain UTF-8, by what the bytes say and whatever the file is called. */
final class Decoding {
    private static final int BUFFER = 64 * 1024;

    private Decoding() {}

    /** The result throws {@link ZipException} where compressed data is corrupt. Where it is cut off, it just ends. */
    static InputStream toUtf8(InputStream file) throws IOException {
        PushbackInputStream bytes = new PushbackInputStream(file, 4);
        if (startsWith(bytes, 0x1F, 0x8B)) {
            bytes = new PushbackInputStream(gunzip(bytes), 4);
        }
        if (startsWith(bytes, 0xFF, 0xFE, 0, 0)) {
            return new Transcoded(bytes, Charset.forName("UTF-32LE"));
        }
        if (startsWith(bytes, 0, 0, 0xFE, 0xFF)) {
            return new Transcoded(bytes, Charset.forName("UTF-32BE"));
        }
        if (startsWith(bytes, 0xFF, 0xFE) || startsWith(bytes, '{', 0)) {
            return new Transcoded(bytes, UTF_16LE);
        }
        if (startsWith(bytes, 0xFE, 0xFF) || startsWith(bytes, 0, '{')) {
            return new Transcoded(bytes, UTF_16BE);
        }
        return bytes;
    }

    private static boolean startsWith(PushbackInputStream bytes, int... mark) throws IOException {
        byte[] start = bytes.readNBytes(mark.length);
        bytes.unread(start);
        int[] unsigned = new int[start.length];
        Arrays.setAll(unsigned, index -> Byte.toUnsignedInt(start[index]));
        return Arrays.equals(unsigned, mark);
    }

    private static InputStream gunzip(InputStream compressed) throws IOException {
        try {
            return new GZIPInputStream(compressed, BUFFER) {
                @Override
                public int read(byte[] buffer, int offset, int length) throws IOException {
                    try {
                        return super.read(buffer, offset, length);
                    } catch (EOFException cutOff) {
                        return -1;
                    }
                }
            };
        } catch (EOFException cutOffInHeader) {
            return InputStream.nullInputStream();
        }
    }

    private static final class Transcoded extends BulkInputStream {
        private final Reader text;
        private final char[] characters = new char[BUFFER + 1];
        private ByteArrayInputStream encoded = new ByteArrayInputStream(new byte[0]);

        Transcoded(InputStream bytes, Charset charset) {
            text = new InputStreamReader(bytes, charset);
        }

        @Override
        public int read(byte[] buffer, int offset, int length) throws IOException {
            if (encoded.available() == 0) {
                int count = text.read(characters, 0, BUFFER);
                if (count < 0) {
                    return -1;
                }
                if (Character.isHighSurrogate(characters[count - 1])) {
                    count += Math.max(0, text.read(characters, count, 1));
                }
                encoded = new ByteArrayInputStream(new String(characters, 0, count).getBytes(UTF_8));
            }
            return encoded.read(buffer, offset, length);
        }

        @Override
        public void close() throws IOException {
            text.close();
        }
    }
}
