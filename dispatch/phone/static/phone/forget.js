// For the sign-in page, where every sign-out ends: the next person finds no passenger on the phone.

import { forget } from "./store.js";

forget();
