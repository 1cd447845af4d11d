package dev.qtrace.viewer.cli.options;

import java.net.InetSocketAddress;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads {@code HOST:PORT}. The host cannot be left out, so that nobody serves a network by accident. */
public final class ListenConverter implements ITypeConverter<InetSocketAddress> {
    private static final int HIGHEST_PORT = 65_535;

    @Override
    public InetSocketAddress convert(String text) {
        Matcher parts = Pattern.compile("([^:\\[\\]]+|\\[.+]):(\\d{1,5})").matcher(text);
        if (!parts.matches() || Integer.parseInt(parts.group(2)) > HIGHEST_PORT) {
            throw new TypeConversionException("'" + text + "' is not an address such as 127.0.0.1:9464 or [::1]:9464");
        }
        InetSocketAddress address = new InetSocketAddress(parts.group(1), Integer.parseInt(parts.group(2)));
        if (address.isUnresolved()) {
            throw new TypeConversionException("no host is called '" + parts.group(1) + "'");
        }
        return address;
    }
}
