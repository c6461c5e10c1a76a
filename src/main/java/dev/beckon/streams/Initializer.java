package dev.beckon.streams;

import java.lang.annotation.ElementType;
import java.lang.annotation.Target;

/** Tells the nullness checker that this method sets fields before any other is called. */
@Target(ElementType.METHOD)
@interface Initializer {}
