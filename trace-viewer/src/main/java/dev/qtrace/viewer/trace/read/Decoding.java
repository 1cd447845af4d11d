package dev.qtrace.viewer.trace.read;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.ErrorReportConfiguration;
import com.fasterxml.jackson.core.JsonEncoding;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import com.fasterxml.jackson.core.io.ContentReference;
import com.fasterxml.jackson.core.io.IOContext;
import com.fasterxml.jackson.core.json.ByteSourceJsonBootstrapper;
import com.fasterxml.jackson.core.util.BufferRecycler;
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
public final class Decoding {
    private static final int BUFFER = 64 * 1024;
    private static final byte[] GZIP = {0x1F, (byte) 0x8B};

    /** This many bytes tell the encoding, by a byte order mark or by where the zeros are. */
    private static final int START = 4;

    private Decoding() {}

    /** The result throws {@link ZipException} where compressed data is corrupt. Where it is cut off, it just ends. */
    public static InputStream toUtf8(InputStream file) throws IOException {
        PushbackInputStream bytes = new PushbackInputStream(file, START);
        if (Arrays.equals(peek(bytes, 2), GZIP)) {
            bytes = new PushbackInputStream(gunzip(bytes), START);
        }
        byte[] start = peek(bytes, START);
        IOContext context = new IOContext(
                StreamReadConstraints.defaults(),
                StreamWriteConstraints.defaults(),
                ErrorReportConfiguration.defaults(),
                new BufferRecycler(),
                ContentReference.unknown(),
                false);
        JsonEncoding encoding = new ByteSourceJsonBootstrapper(context, start, 0, start.length).detectEncoding();
        return encoding == JsonEncoding.UTF8 ? bytes : new Transcoded(bytes, Charset.forName(encoding.getJavaName()));
    }

    private static byte[] peek(PushbackInputStream bytes, int count) throws IOException {
        byte[] start = bytes.readNBytes(count);
        bytes.unread(start);
        return start;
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
