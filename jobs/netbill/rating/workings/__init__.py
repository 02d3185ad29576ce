"""What a kind of charge uses to word its part of `netbill explain`. Rating itself calls none of it."""
