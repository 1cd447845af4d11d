package dev.qtrace.viewer.cli.options;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads {@code 900k}, {@code 512m} or {@code 1.5g} as bytes, as the agent reads its sizes. */
public final class SizeConverter implements ITypeConverter<Long> {
    @Override
    public Long convert(String text) {
        Matcher parts = Pattern.compile("(\\d{1,9}(?:\\.\\d+)?)([kmg])b?").matcher(text.toLowerCase(Locale.ROOT));
        if (!parts.matches()) {
            throw new TypeConversionException("'" + text + "' is not a size such as 900k, 512m or 2g");
        }
        return (long) (Double.parseDouble(parts.group(1)) * Math.pow(1024, 1 + "kmg".indexOf(parts.group(2))));
    }
}
