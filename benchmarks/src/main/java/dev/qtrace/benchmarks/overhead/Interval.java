package dev.qtrace.benchmarks.overhead;

import java.util.Locale;
import java.util.stream.DoubleStream;
import org.apache.commons.math3.distribution.TDistribution;
import org.apache.commons.math3.stat.StatUtils;

/** An estimate and its 95% confidence interval. What the samples do not tell is NaN. */
record Interval(double low, double estimate, double high) {
    /** Student's interval for the mean of independent samples. Those that are not finite are left out. */
    static Interval ofMean(DoubleStream samples) {
        double[] known = samples.filter(Double::isFinite).toArray();
        double mean = StatUtils.mean(known);
        if (known.length < 2) {
            return unbounded(mean);
        }
        double standardError = Math.sqrt(StatUtils.variance(known) / known.length);
        double margin = new TDistribution(null, known.length - 1).inverseCumulativeProbability(0.975) * standardError;
        return new Interval(mean - margin, mean, mean + margin);
    }

    static Interval unbounded(double estimate) {
        return new Interval(Double.NaN, estimate, Double.NaN);
    }

    Interval exp() {
        return new Interval(Math.exp(low), Math.exp(estimate), Math.exp(high));
    }

    boolean contains(double figure) {
        return low <= figure && figure <= high;
    }

    /** The pattern formats one figure. */
    String format(String pattern) {
        if (Double.isNaN(estimate)) {
            return "";
        }
        String whole = Double.isNaN(low) ? pattern : pattern + " (" + pattern + " to " + pattern + ")";
        return String.format(Locale.ROOT, whole, estimate, low, high);
    }
}
