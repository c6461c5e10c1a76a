/** From VDA 5050 over MQTT to Beckon's telemetry and missions. Internal. */
@NullMarked
package dev.beckon.bridge;

import org.jspecify.annotations.NullMarked;
