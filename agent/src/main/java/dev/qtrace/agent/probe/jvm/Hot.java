package dev.qtrace.agent.probe.jvm;

import java.lang.annotation.ElementType;
import java.lang.annotation.Retention;
import java.lang.annotation.RetentionPolicy;
import java.lang.annotation.Target;

/** A method on the path of every operation, which the compiler must inline. It becomes HotSpot's own annotation when the probes are defined. */
@Retention(RetentionPolicy.RUNTIME)
@Target(ElementType.METHOD)
public @interface Hot {}
