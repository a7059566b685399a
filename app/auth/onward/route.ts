export { goOnward as GET } from "@/lib/routes/onward";
