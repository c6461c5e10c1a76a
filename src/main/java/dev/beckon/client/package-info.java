/**
 * The Java API for robots, stations and planners. Start at {@link dev.beckon.client.BeckonClient}.
 */
@NullMarked
package dev.beckon.client;

import org.jspecify.annotations.NullMarked;
